"""The rows of the data box: the shared ones and those of a gear's kind, wherever the report has the figure."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...assembly import Assembly
from ...errors import figure
from ...families import kind_of
from ...families.common.kinds import FigureRow, Kind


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
    ("face_width", "Face width", ""),
    ("key_count", "Keyways, evenly spaced", ""),
)
_CUTTER = (
    ("shaper_teeth", "Shaper teeth", ""),
    ("cutter_tip_radius", "Tip radius, in modules", ""),
)
_INSPECTION = (
    ("pitch", "Normal pitch", ""),
    ("tooth_thickness", "Normal tooth thickness", ""),
    ("backlash", "Thinned for backlash by", ""),
)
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
_WORDS = {"teeth": "teeth", "module": "Normal module", "helix": "Helix"}


def gear_rows(figures: dict[str, Any], decimals: int, material: str | None) -> list[Row]:
    kind = kind_of(figures)
    rows = [Row("Gear data"), Row("Type", kind.describe(figures)), *_rows(_TEETH, kind, figures, decimals)]
    rows += [Row("Material", material)] if material else []
    for heading, table in (("Cutter", _CUTTER), ("Inspection", _INSPECTION)):
        found = _rows(table, kind, figures, decimals)
        rows += [Row(heading), *found] if found else []
    return rows


def mate_rows(assembly: Assembly, gear: str, decimals: int) -> list[list[Row]]:
    """Return a group of rows for each mate. The copies of a planet count as one."""
    groups: dict[str, list[Row]] = {}
    for mesh in assembly.meshes:
        parts = assembly.parts[mesh.driver], assembly.parts[mesh.driven]
        for own, mate in (parts, parts[::-1]):
            if own.member == gear and mate.member not in groups:
                slides = any(part.form.heading is not None for part in parts)
                words = {"distance": "Axis to reference line" if slides else "Centre distance"}
                figures = mate.form.figures()
                groups[mate.member] = [
                    Row(f"Mate: {mate.member}"),
                    *_rows(_MATE, kind_of(figures), figures, decimals, "mate."),
                    *_rows(_MESH, kind_of(figures), mesh.pairing.figures() | words, decimals, "mesh."),
                ]
    return list(groups.values())


def _rows(
    shared: Sequence[FigureRow], kind: Kind, figures: dict[str, Any], decimals: int, group: str = ""
) -> list[Row]:
    """A label may name one of the kind's `words`, or else a figure."""
    rows, words = [], {**figures, **_WORDS, **kind.wording(figures)}
    for key, label, unit in (each for row in shared for each in (row, *kind.rows.get(group + row[0], ()))):
        if (value := figures.get(key)) is None:
            continue
        if unit == "hand":
            shown = f"{figure(abs(value))}° {'right' if value > 0 else 'left'} hand"
        else:
            shown = figure(value, 4 if unit else 6 if key.endswith("module") else decimals) + unit
        rows.append(Row(label.format(**words), shown))
    return rows
