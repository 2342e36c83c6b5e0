"""The report as text for a terminal, and the rows that its page shares with that."""

from collections.abc import Mapping, Sequence
from textwrap import fill
from typing import Any
from unicodedata import combining, east_asian_width

from ..errors import figure
from ..machine.summary import power_text, summary_text
from .linkages import linkage_sentences, linkage_tables, linkage_title
from .rating_text import (
    holding_text,
    housing_rows,
    losses_text,
    not_rated_text,
    output_text,
    shaft_tables,
    weak_part_text,
    with_units,
    without_unit_loads,
)
from .weights import arbor_rows, weight_sentences, weight_title

_WIDEST = 120
_PRINTED_UNITS = {"stress": ", MPa", "allowed_force": ", N", "output_torque": ", N·m", "output_force": ", N"}


def report_text(data: Mapping[str, Any]) -> str:
    head = [data["name"], summary_text(data["summary"])]
    head += rating_lines(data)
    head += [f"{power_text(data['power'])} {losses_text(data['power'])}".strip(), units_text(data)]
    sections = ["\n".join(filter(None, head)), _side_by_side(data["gears"])]
    sections += [
        _section(f"{pair['driver']} drives {pair['driven']}", without_unit_loads(pair)) for pair in data["pairs"]
    ]
    sections += [_linkage_text(linkage) for linkage in data.get("linkages", ())]
    sections += [_weight_text(weight) for weight in data.get("weights", ())]
    sections += [_shaft_text(name, shaft) for name, shaft in data.get("shafts", {}).items()]
    sections += [_section("Housing", housing_rows(data["housing"]))] if "housing" in data else []
    sections += [_section("Planetary stage", stage) for stage in data["planetary"]]
    sections += [_section(f"Carrier {name}", carrier_rows(carrier)) for name, carrier in data["carriers"].items()]
    if "printed" in data:
        sections.append(_printed_text(data["printed"]))
    if "frame" in data:
        sections.append(
            "\n".join(["Frame", *(f"  {name:<25} {row}" for name, row in frame_rows(data["frame"]).items())])
        )
    if data["warnings"]:
        sections.append(warnings_text(data))
    if data["jams"]:
        sections.append("JAM: this design cannot run as it stands. The warnings say why.")
    return "\n\n".join(sections)


def _paragraph(text: str, indent: str = "  ") -> str:
    return fill(
        text, _WIDEST, initial_indent=indent, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )


def _table(records: Sequence[Mapping[str, Any]]) -> list[str]:
    rows = [list(records[0]), *([_shown(cell) for cell in record.values()] for record in records)]
    widths = [max(map(_width, column)) + 3 for column in zip(*rows, strict=True)]
    padded = ([cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)] for row in rows)
    return [f"    {''.join(cells)}".rstrip() for cells in padded]


def rating_lines(data: Mapping[str, Any]) -> list[str]:
    if not (rating := data.get("rating")):
        return []
    weakest = [f"  {'FAILS' if margin['fails'] else 'holds'}  {weak_part_text(margin)}" for margin in rating["weakest"]]
    return [output_text(rating), holding_text(rating), *weakest, _paragraph(not_rated_text(rating), indent="")]


def _linkage_text(linkage: Mapping[str, Any]) -> str:
    tables = ("\n".join(_table(rows)) for rows in linkage_tables(linkage))
    return "\n".join([linkage_title(linkage), *map(_paragraph, linkage_sentences(linkage)), "\n\n".join(tables)])


def _weight_text(weight: Mapping[str, Any]) -> str:
    arbors = _table(arbor_rows(weight)) if weight["arbors"] else []
    return "\n".join([weight_title(weight), *map(_paragraph, weight_sentences(weight)), *arbors])


def _shaft_text(name: str, shaft: Mapping[str, Any]) -> str:
    lines = [_section(f"Shaft of {name}", with_units(shaft))]
    for title, rows in shaft_tables(shaft).items():
        lines += [f"  {title}", *_table(rows)]
    return "\n".join([*lines, *map(_paragraph, shaft["notes"])])


def _printed_text(printed: Mapping[str, Any]) -> str:
    lines = ["Printed strength", _paragraph(printed["verdict"])]
    lines += _table(teeth) if (teeth := printed_teeth(printed)) else []
    return "\n".join([*lines, *map(_paragraph, printed_notes(printed))])


def printed_teeth(printed: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return the rated teeth as rows of a table, with units in the headings."""

    def cell(value: Any) -> Any:
        return float(f"{value:.4g}") if isinstance(value, float) else value or "–"

    return [
        {key.replace("_", " ") + _PRINTED_UNITS.get(key, ""): cell(value) for key, value in tooth.items()}
        for tooth in printed["teeth"]
    ]


def printed_notes(printed: Mapping[str, Any]) -> list[str]:
    unrated = [f"Not rated: {mesh['driver']} on {mesh['driven']}, as {mesh['reason']}." for mesh in printed["unrated"]]
    return [*unrated, *printed["notes"]]


def units_text(data: Mapping[str, Any]) -> str:
    loads = ", and a gear's torque or force in N·m or N for 1 N·m on it" if "efficiency" in data["power"] else ""
    return f"Millimetres and degrees; speed and travel for one turn of {data['input']}{loads}."


def carrier_rows(carrier: Mapping[str, Any]) -> dict[str, Any]:
    return {
        **carrier,
        "planets": ", ".join(carrier["planets"]),
        "angles": ", ".join(figure(angle, 3) for angle in carrier["angles"]),
    }


def warnings_text(data: Mapping[str, Any]) -> str:
    return "\n".join(f"warning [{warning['code']}] {warning['message']}" for warning in data["warnings"])


def _side_by_side(gears: Mapping[str, Mapping[str, Any]]) -> str:
    """Return a table with a column for each gear. One that is too wide for a terminal goes on below."""
    gears = {name: flattened(figures) for name, figures in gears.items()}
    keys = list(dict.fromkeys(key for figures in gears.values() for key in figures))
    blocks, used = list[list[list[str]]](), _WIDEST
    for name, figures in gears.items():
        cells = [name, *(_shown(figures[key]) if key in figures else "" for key in keys)]
        width = max(map(_width, cells)) + 3
        if used + width > _WIDEST:
            blocks.append([[f"  {key.replace('_', ' '):<26}" for key in ("", *keys)]])
            used = 28
        blocks[-1].append([cell + " " * (width - _width(cell)) for cell in cells])
        used += width
    return "\n\n".join(
        "\n".join("".join(row).rstrip() for row in zip(*block, strict=True) if "".join(row[1:]).strip())
        for block in blocks
    )


def flattened(gear: Mapping[str, Any]) -> dict[str, Any]:
    """Return a gear's figures with its limits in words, and a row for each flank tolerance."""
    rows = {
        key: " to ".join(map(figure, value)) if key.endswith("_limits") else value
        for key, value in gear.items()
        if key != "flank_tolerances"
    }
    return rows | {
        f"{symbol.replace('_', '')}, µm": value for symbol, value in gear.get("flank_tolerances", {}).items()
    }


def _width(text: str) -> int:
    return sum(0 if combining(letter) else 1 + (east_asian_width(letter) in "WF") for letter in text)


def _section(title: str, figures: Mapping[str, Any]) -> str:
    rows = [
        f"  {key.replace('_', ' '):<26}{_shown(value)}"
        for key, value in figures.items()
        if key not in ("driver", "driven")
    ]
    return "\n".join([title, *rows])


def factor_rows(rating: Mapping[str, Any]) -> list[tuple[str, str, str]]:
    """Return symbol, value and source of each factor. Two values are the driver's and the driven gear's."""

    def joined(values: Any) -> str:
        return " / ".join(map(joined, values)) if isinstance(values, list) else _factor_text(values)

    return [(symbol, joined(rating[symbol]), joined(source)) for symbol, source in rating["sources"].items()]


def _factor_text(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or "–"
    return f"{value:.0f}" if 1e4 <= value < 1e7 else f"{value:.5g}"


def _shown(value: Any) -> str:
    if isinstance(value, Mapping) and "sources" in value:
        return "".join(f"\n    {symbol:<24}{shown:<28}{source}" for symbol, shown, source in factor_rows(value))
    if isinstance(value, Mapping):
        rows = [
            f"{key.replace('_', ' '):<23} {_shown(entry)}".replace("\n", "\n  ")
            for key, entry in value.items()
            if key not in ("notes", "curves")
        ]
        return "".join(f"\n    {row}" for row in (*rows, *value.get("notes", ())))
    if isinstance(value, list) and value and isinstance(value[0], Mapping):
        rows = [list(value[0]), *([_shown(cell) for cell in row.values()] for row in value)]
        return "".join("\n    " + "".join(f"{cell:<18}" for cell in row).rstrip() for row in rows)
    if isinstance(value, list):
        return " × ".join(map(_shown, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return figure(value, 4 if abs(value) >= 0.01 else 7) if isinstance(value, float) else str(value)


def frame_rows(frame: Mapping[str, Any]) -> dict[str, str]:
    return {name: f"{item['count']} × {item['description']}" for name, item in frame.items() if item["description"]}
