"""The rows of the data box: the shared ones and those of a gear's kind, wherever the report has the figure."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import ceil
from typing import Any, NamedTuple

from ...design import Gear
from ...design.part_keys import PartKeys
from ...design.tooth_keys import ToothedKeys
from ...errors import GearwrightError, figure
from ...families import kind_of
from ...families.common.kinds import FigureRow, Kind
from ...machine.assembly import Assembly
from ...rating.iso6336.steels import STEELS
from ...rating.materials import material_of
from ..figures import body_figures


class Row(NamedTuple):
    """A row without a value is a heading."""

    label: str
    value: str = ""


# Key, label and unit. Lengths have none, as the title block gives it.
_TEETH = (
    ("teeth", "Number of {teeth}", ""),
    ("module", "{module}", ""),
    ("transverse_module", "Transverse module", ""),
    ("pressure_angle", "Normal pressure angle", "°"),
    ("transverse_pressure_angle", "Transverse pressure angle", "°"),
    ("helix_angle", "{helix} angle", "hand"),
    ("lead", "Lead", ""),
    ("shift", "Profile shift coefficient", ""),
    ("pitch_diameter", "Reference diameter", ""),
    ("base_diameter", "Base diameter", ""),
    ("tip_diameter", "Tip diameter", ""),
    ("root_diameter", "Root diameter", ""),
    ("addendum", "Addendum", ""),
    ("dedendum", "Dedendum", ""),
    ("face_width", "{face_label}", ""),
    ("key_count", "Keyways, evenly spaced", ""),
)
_CUTTER = (
    ("shaper_teeth", "Shaper teeth", ""),
    ("cutter_tip_radius", "Tip radius, in modules", ""),
)
_INSPECTION = (
    ("pitch", "Normal pitch", ""),
    ("tooth_thickness", "Normal tooth thickness", ""),
    ("backlash", "{thinned}", ""),
    ("pin_stand_out", "Pins stand clear of the tips by", ""),
    ("thickness_fit", "Thickness fit, DIN 3967", ""),
)
_FITS = (("bore_limits", "Bore, {bore_fit}", ""), ("keyway_limits", "Width of the keyway, {keyway_fit}", ""))
_TOLERANCES = {
    "Pitch, runout": ("f_pT", "F_pT", "F_rT"),
    "Profile": ("f_HalphaT", "f_falphaT", "F_alphaT"),
    "Helix": ("f_HbetaT", "f_fbetaT", "F_betaT"),
}
_MATE = _TEETH[:1]
_MESH = (
    ("center_distance", "{distance}", ""),
    ("shaft_angle", "Shaft angle", "°"),
    ("working_pressure_angle", "Working pressure angle", "°"),
    ("backlash", "Backlash of the pair", ""),
    ("contact_ratio", "Contact ratio", ""),
    ("total_contact_ratio", "Total contact ratio", ""),
)


# What most kinds of gear call some of their figures.
_WORDS = {
    "teeth": "teeth",
    "module": "Normal module",
    "helix": "Helix",
    "face_label": "Face width",
    "thinned": "Thinned for backlash by",
    "accuracy": "Flank tolerance class {}, ISO 1328-1:2013",
}
# What a bore and a keyway get if the design does not say. The general tolerances would be far too wide for them.
_USUAL_FITS = {"bore_fit": "h7", "keyway_fit": "js9"}


def with_usual_fits(gear: PartKeys) -> PartKeys:
    return replace(gear, **{key: fit for key, fit in _USUAL_FITS.items() if key not in gear.stated})


def teeth_note(figures: dict[str, Any]) -> str:
    """Say what the sheet leaves open about the teeth, for which the general tolerances do not hold."""
    if (own := kind_of(figures).sheet_note) is not None:
        return own
    missing = [name for key, name in (("thickness_fit", "thickness"), ("accuracy", "accuracy")) if key not in figures]
    # Tips that came out higher would take from the clearance, and from what the pins stand over them.
    note = f"Tip diameter {'H11' if figures.get('internal') else 'h11'}. " if "tip_diameter" in figures else ""
    note += "" if "thickness_fit" in figures else "The teeth are thinned for backlash. "
    return note + (f"Tolerances of tooth {' and '.join(missing)} as ordered." if missing else "")


def noun_of(figures: dict[str, Any]) -> str:
    return "Gear" if kind_of(figures).sheet_note is None else "Part"


def gear_rows(gear: PartKeys, figures: dict[str, Any], decimals: int) -> list[Row]:
    kind = kind_of(figures)
    if "thickness_fit" in figures:
        figures = figures | {"backlash": None}
    if not isinstance(gear, Gear):
        figures = figures | dict.fromkeys(("module", "addendum", "dedendum"))
    if not isinstance(gear, ToothedKeys):
        figures = figures | {"teeth": None}
    rows = [
        Row(f"{noun_of(figures)} data"),
        Row("Type", kind.describe(figures)),
        *_rows(_TEETH, kind, figures, decimals),
    ]
    rows += _material_rows(gear, figures.get("module"))
    for heading, table in (("Cutter", _CUTTER), ("Inspection", (*_INSPECTION, *_FITS))):
        found = _rows(table, kind, figures, decimals)
        if found:
            rows += [Row(heading), *found]
    if tolerances := figures.get("flank_tolerances"):
        rows.append(Row({**_WORDS, **kind.wording(figures)}["accuracy"].format(figures["accuracy"])))
        for name, symbols in _TOLERANCES.items():
            if symbols[0] not in tolerances:
                continue
            label = ", ".join(symbols).replace("_", "").replace("alpha", "α").replace("beta", "β")
            rows.append(Row(f"{name}: {label}", ", ".join(figure(tolerances[symbol]) for symbol in symbols) + " µm"))
    return rows


def _material_rows(gear: PartKeys, module: float | None) -> list[Row]:
    """A material that is in no table is still named."""
    treatment, hardness = gear.treatment, gear.hardness
    with suppress(GearwrightError):
        treatment = material_of(gear).treatment
    steel = STEELS.get(treatment or "")
    scale = "HV" if steel and steel.is_hardened else "HB"
    tabled = steel and steel.is_hardened and f"{steel.hardness[0]} to {steel.hardness[1]} {scale}"
    values = {
        "Material": gear.material,
        "Treatment": treatment and treatment.replace("_", " "),
        "Hardness of the flanks": f"{figure(hardness)} {scale}" if hardness else tabled,
        **(_case_depth(treatment, module) if treatment and module else {}),
        "Roughness of the flanks": gear.roughness and f"Rz {figure(gear.roughness)} µm",
    }
    return [Row(label, value) for label, value in values.items() if value]


def _case_depth(treatment: str, module: float) -> dict[str, str]:
    """Return the label and the limits of a hard case's finished depth, by rules of thumb in the normal module."""
    if treatment == "case_hardened":
        label, least = "Case depth CHD, at 550 HV1", min(0.15 * module, 0.083 * module + 0.67)
    elif treatment.endswith("nitrided"):
        label, least = "Nitriding depth NHD", min(0.1 * module, 0.5)
    else:
        return {}
    step = 0.05 if least >= 0.2 else 0.01
    limits = (step * ceil(depth / step - 1e-9) for depth in (least, 1.5 * least))
    return {label: " to ".join(map(figure, limits))}


def mate_rows(assembly: Assembly, gear: str, decimals: int) -> list[list[Row]]:
    """Return a group of rows for each mate. The copies of a planet count as one."""
    groups: dict[str, list[Row]] = {}
    for mesh in assembly.meshes:
        parts = assembly.parts[mesh.driver], assembly.parts[mesh.driven]
        for own, mate in (parts, parts[::-1]):
            if own.member == gear and mate.member not in groups:
                slides = any(part.joint.slides for part in parts)
                words = {"distance": "Axis to reference line" if slides else "Centre distance"}
                figures = body_figures(mate.body)
                pair: dict[str, Any] = mesh.pairing.figures() | words
                if "least_backlash" in pair:
                    pair["backlash_limits"] = [pair["least_backlash"], pair["greatest_backlash"]]
                if (slack := mesh.pairing.pair.center_tolerance) and (distance := pair.get("center_distance")):
                    pair["center_distance"] = f"{figure(float(distance), decimals)} ±{figure(slack, decimals)}"
                groups[mate.member] = [
                    Row(f"Mate: {mate.member}"),
                    *_rows(
                        _MATE if mate.body.blank.dimensions.teeth else (), kind_of(figures), figures, decimals, "mate."
                    ),
                    *_rows(_MESH, kind_of(figures), pair, decimals, "mesh."),
                ]
    return list(groups.values())


def _rows(
    shared: Sequence[FigureRow], kind: Kind, figures: dict[str, Any], decimals: int, group: str = ""
) -> list[Row]:
    """A label may name one of the kind's `words`, or else a figure. A figure that has limits shows those."""
    rows, words = [], {**figures, **_WORDS, **kind.wording(figures)}
    for key, label, unit in (entry for row in shared for entry in (row, *kind.rows.get(group + row[0], ()))):
        if (value := figures.get(f"{key}_limits", figures.get(key))) is None:
            continue
        if isinstance(value, str | list):
            shown = value if isinstance(value, str) else " to ".join(figure(limit, decimals) for limit in value)
        elif unit == "hand":
            shown = f"{figure(abs(value))}° {'right' if value > 0 else 'left'} hand"
        else:
            shown = figure(value, 4 if unit else 6 if key.endswith("module") else decimals) + unit
        rows.append(Row(label.format(**words), shown))
    return rows
