"""The rows of the data box: whichever of the report's figures a gear and its mates have."""

from typing import Any, NamedTuple

from ...assembly import Assembly
from ...errors import figure


class Row(NamedTuple):
    """A row without a value is a heading."""

    label: str
    value: str = ""


# Key, label and unit. Lengths have none, as the title block gives it.
_TEETH = (
    ("teeth", "Number of {teeth}", ""),
    ("module", "{module}", ""),
    ("normal_module", "Normal module", ""),
    ("transverse_module", "Transverse module", ""),
    ("pressure_angle", "Normal pressure angle", "°"),
    ("transverse_pressure_angle", "Transverse pressure angle", "°"),
    ("axial_pressure_angle", "Axial pressure angle", "°"),
    ("helix_angle", "{helix} angle", "hand"),
    ("lead_angle", "Lead angle", "°"),
    ("lead", "Lead", ""),
    ("shift", "Profile shift coefficient", ""),
    ("rolling_diameter", "Rolling circle, dedendum", ""),
    ("pitch_diameter", "Reference diameter", ""),
    ("base_diameter", "Base diameter", ""),
    ("tip_diameter", "Tip diameter", ""),
    ("throat_diameter", "Throat diameter", ""),
    ("throat_radius", "Throat radius", ""),
    ("root_diameter", "Root diameter", ""),
    ("pitch_length", "Length of the pitch curve", ""),
    ("least_pitch_radius", "Least pitch radius", ""),
    ("greatest_pitch_radius", "Greatest pitch radius", ""),
    ("addendum", "Addendum", ""),
    ("dedendum", "Dedendum", ""),
    ("cone_angle", "Pitch cone angle", "°"),
    ("tip_cone_angle", "Tip cone angle", "°"),
    ("root_cone_angle", "Root cone angle", "°"),
    ("cone_distance", "Cone distance", ""),
    ("back_cone_radius", "Back cone radius", ""),
    ("virtual_teeth", "Virtual number of teeth", ""),
    ("relief", "Flank relief", ""),
    ("inner", "Inner end, on the shaper's axis", ""),
    ("outer", "Outer end, on the shaper's axis", ""),
    ("tip_trim", "Tip trim", ""),
    ("face_width", "Face width", ""),
    ("key_count", "Keyways, evenly spaced", ""),
)
_CUTTER = (
    ("shaper_teeth", "Shaper teeth", ""),
    ("shaper_helix_angle", "Shaper helix angle", "hand"),
    ("shaper_cone_angle", "Shaper cone angle", "°"),
    ("hob_diameter", "Hob diameter", ""),
    ("hobbing_distance", "Hobbing distance", ""),
    ("cutter_tip_radius", "Tip radius, in modules", ""),
)
_INSPECTION = (
    ("pitch", "Normal pitch", ""),
    ("axial_pitch", "Axial pitch", ""),
    ("tooth_thickness", "Normal tooth thickness", ""),
    ("backlash", "Thinned for backlash by", ""),
    ("span", "Span over {span_teeth} teeth", ""),
    ("over_pins", "Size {over} pins", ""),
    ("pin_diameter", "Pin or ball diameter", ""),
    ("form_diameter", "Form diameter", ""),
    ("pitch_height", "Reference line to back", ""),
    ("mounting_distance", "Mounting distance, {origin} to back", ""),
    ("apex_to_crown", "Apex to crown", ""),
)
_MATE = (_TEETH[0], ("lead_angle", "Lead angle", "°"), ("rolling_diameter", "Rolling circle, its dedendum", ""))
_MESH = (
    ("center_distance", "{distance}", ""),
    ("shaft_angle", "Shaft angle", "°"),
    ("working_pressure_angle", "Working pressure angle", "°"),
    ("greatest_pressure_angle", "Greatest pressure angle", "°"),
    ("backlash", "Backlash of the pair", ""),
    ("contact_ratio", "Contact ratio", ""),
    ("total_contact_ratio", "Total contact ratio", ""),
)


# What a kind of gear calls some of its figures.
_WORDS = {"teeth": "teeth", "module": "Normal module", "helix": "Helix"}
_OWN_WORDS = {
    "bevel": {"module": "Normal module at the heel", "helix": "Logarithmic spiral"},
    "worm": {"teeth": "starts", "module": "Axial module"},
    "worm_wheel": {"module": "Transverse module"},
}


def _words(figures: dict[str, Any]) -> dict[str, Any]:
    return _WORDS | _OWN_WORDS.get(figures["kind"], {})


def gear_rows(figures: dict[str, Any], decimals: int, material: str | None) -> list[Row]:
    words = _words(figures) | {
        "span_teeth": figures.get("span_teeth"),
        "over": "between" if figures.get("internal") else "over",
        "origin": "apex" if "cone_distance" in figures else "axes",
    }
    rows = [Row("Gear data"), Row("Type", description(figures)), *_rows(_TEETH, figures, decimals, words)]
    rows += [Row("Material", material)] if material else []
    for heading, table in (("Cutter", _CUTTER), ("Inspection", _INSPECTION)):
        found = _rows(table, figures, decimals, words)
        rows += [Row(heading), *found] if found else []
    return rows


def mate_rows(assembly: Assembly, gear: str, decimals: int) -> list[list[Row]]:
    """Return a group of rows for each mate. The copies of a planet count as one."""
    groups: dict[str, list[Row]] = {}
    for mesh in assembly.meshes:
        parts = assembly.parts[mesh.driver], assembly.parts[mesh.driven]
        for own, mate in (parts, parts[::-1]):
            if own.form_name == gear and mate.form_name not in groups:
                slides = any(part.form.heading is not None for part in parts)
                words = {"distance": "Axis to reference line" if slides else "Centre distance"}
                figures = mate.form.figures()
                groups[mate.form_name] = [
                    Row(f"Mate: {mate.form_name}"),
                    *_rows(_MATE, figures, decimals, _words(figures)),
                    *_rows(_MESH, mesh.pairing.figures(), decimals, words),
                ]
    return list(groups.values())


def description(figures: dict[str, Any]) -> str:
    hand = figures.get("hand") and f"{figures['hand']}-hand {figures['flank_form']}"
    words = (figures.get("internal") and "internal", figures.get("profile"), hand, figures["kind"].replace("_", " "))
    return " ".join(filter(None, words))


def _rows(
    table: tuple[tuple[str, str, str], ...], figures: dict[str, Any], decimals: int, words: dict[str, Any]
) -> list[Row]:
    rows = []
    for key, label, unit in table:
        if (value := figures.get(key)) is None:
            continue
        if unit == "hand":
            shown = f"{figure(abs(value))}° {'right' if value > 0 else 'left'} hand"
        else:
            shown = figure(value, 4 if unit else 6 if key.endswith("module") else decimals) + unit
        rows.append(Row(label.format(**words), shown))
    return rows
