"""The page's sections, in the order in which a reader needs them."""

from base64 import b64encode
from collections.abc import Collection, Mapping, Sequence
from html import escape
from math import tau
from typing import Any

import numpy as np

from ...assembly import Assembly
from ...assembly.model import Mesh
from ...assembly.summary import summary_text
from ...errors import figure
from ...families.common.protocol import varies
from ..findings import verdict
from ..plot import DRIVEN, DRIVER, GRID, INK
from .cuts import cuts
from .figures import chart, section_figures
from .picture import colours, picture
from .tables import columns, fields, records

Data = Mapping[str, Any]

_INSPECTION = ("tooth_thickness", "ideal_pin_diameter", "pin_diameter", "over_pins", "span", "span_teeth")
_GEARS_ABREAST = 4
_RATINGS_NOTE = "These are classical preliminary ratings (Lewis, Hertz and scoring index), not ISO 6336."
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_STYLE = f"""
body {{ font: 14px/1.45 system-ui, sans-serif; color: {INK}; background: white; max-width: 980px; margin: 2em auto;
  padding: 0 1em; overflow-wrap: break-word }}
h2 {{ border-bottom: 2px solid {INK}; margin-top: 1.8em }}
h2, h3 {{ break-after: avoid }}
table {{ border-collapse: collapse; margin: 0.6em 0; font-variant-numeric: tabular-nums }}
th, td {{ border-bottom: 1px solid {GRID}; padding: 2px 1.4em 2px 0; text-align: left; vertical-align: top }}
tbody th {{ font-weight: normal; color: #555 }}
td p {{ margin: 0 }}
td table {{ margin: 0; font-size: 90% }}
figure {{ margin: 0 }}
figure, tr, li {{ break-inside: avoid }}
figure > svg {{ display: block; width: 100% }}
.summary {{ font-size: 125% }}
.whole {{ text-align: center }}
.whole img {{ max-width: 100% }}
figcaption, .note {{ color: #555 }}
.figures {{ display: grid; grid-template-columns: repeat(auto-fill, minmax(300px, 1fr)); gap: 1em; margin: 1em 0 }}
@media (min-width: 700px) {{ .figures {{ grid-template-columns: 1fr 1fr }} }}
.driver {{ color: {DRIVER} }}
.driven {{ color: {DRIVEN} }}
.verdict {{ border-left: 6px solid #777; padding: 0.4em 0.8em; font-weight: bold }}
.clear {{ border-color: #2a7d3c }}
.interference {{ border-color: #b3261e; color: #b3261e }}
@page {{ margin: 15mm }}
@media print {{ body {{ font-size: 10pt; margin: 0; padding: 0; max-width: none }} }}
"""


def html_page(assembly: Assembly, report: Data, check: Data) -> str:
    """Return the page for an assembly, its report, and its check with or without `meshes`."""
    name = escape(report["name"])
    clear = check["pairs"] and not (check["at_rest"] or check["left_out"] or check["warnings"])
    state = "interference" if check["interference"] else "clear" if clear else "unchecked"
    blocks = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"/>',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}"/>',
        '<meta name="viewport" content="width=device-width, initial-scale=1"/>',
        f"<title>{name}</title><style>{_STYLE}</style></head><body><h1>{name}</h1>",
        f'<p class="summary">{escape(summary_text(report["summary"]))}</p>',
        _whole(assembly),
        f'<p class="verdict {state}">{escape(verdict(check))}</p>',
        _note(f"Millimetres and degrees, unless stated. Speed and travel are for one turn of {report['input']}."),
        *_warnings([*report["warnings"], *check["warnings"]]),
        *(block for pair in report["pairs"] for block in _pair(assembly, pair, check)),
        *(f"<h2>Planetary stage</h2>{fields(stage)}" for stage in report["planetary"]),
        *_gears(report["gears"]),
        *_check(check),
        "</body></html>\n",
    ]
    return "\n".join(blocks)


def _whole(assembly: Assembly) -> str:
    legend = (f'<span style="color: {colour}">■</span> {escape(name)}' for name, colour in colours(assembly).items())
    image = f'<img alt="The whole assembly" src="data:image/png;base64,{b64encode(picture(assembly)).decode()}"/>'
    return f'<figure class="whole">{image}<figcaption>{"&#8195;".join(legend)}</figcaption></figure>'


def _note(text: str) -> str:
    return f'<p class="note">{escape(text)}</p>'


def _side_by_side(figures: Sequence[str]) -> str:
    return f'<div class="figures">{"".join(figures)}</div>'


def _without(entry: Data, keys: Collection[str]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if key not in keys}


def _warnings(warnings: Sequence[Data]) -> list[str]:
    items = "".join(f"<li><code>{escape(each['code'])}</code> {escape(each['message'])}</li>" for each in warnings)
    return ["<h2>Warnings</h2>", f"<ul>{items}</ul>" if items else "<p>None.</p>"]


def _pair(assembly: Assembly, pair: Data, check: Data) -> list[str]:
    meshes = [mesh for mesh in assembly.meshes if mesh.pairing.pair.names == (pair["driver"], pair["driven"])]
    drivers, pitch = {mesh.driver for mesh in meshes}, meshes[0].pairing.pitch
    views = [view for cut in cuts(assembly, meshes) for view in section_figures(cut, drivers, pitch)]
    driver, driven = (f'<span class="{role}">{escape(pair[role])}</span>' for role in ("driver", "driven"))
    strength = pair.get("strength") or {}
    caveat = "" if any("ISO 6336" in note for note in strength.get("notes", ())) else _note(_RATINGS_NOTE)
    return [
        f"<h2>{driver} drives {driven}</h2>",
        _side_by_side(views),
        _side_by_side([_ratio_chart(assembly, meshes[0]), _error_chart(meshes, check)]),
        fields(_without(pair, ("driver", "driven", "strength"))),
        "<h3>Ratings</h3>",
        caveat + fields(strength) if strength else _note("This pair is not rated."),
    ]


def _ratio_chart(assembly: Assembly, mesh: Mesh) -> str:
    pairing, parts = mesh.pairing, (assembly.parts[mesh.driver], assembly.parts[mesh.driven])
    caption = "Speed ratio" + (", seen from the carrier" if any(part.carrier for part in parts) else "")
    along, unit = "Driver angle, °", "Driven over driver"
    if varies(pairing):
        plot = pairing.plot()
        caption += f": {figure(float(plot.ratios.min()))} to {figure(float(plot.ratios.max()))}"
        return chart(caption, (along, unit), [(plot.driver_angles, plot.ratios)], 1e-3)
    ratio, end = abs(pairing.ratio), 360.0
    if parts[0].form.heading is not None:
        along, unit, ratio, end = "Driver travel, mm", "Turns per mm", ratio / tau, tau / ratio
    elif parts[1].form.heading is not None:
        unit, ratio = "Travel per turn, mm", ratio * tau
    series = np.array([0, end]), np.full(2, ratio)
    return chart(f"{caption}: {figure(ratio, 6)} throughout", (along, unit), [series], 1.1 * ratio)


def _error_chart(meshes: Sequence[Mesh], check: Data) -> str:
    names = [{mesh.driver, mesh.driven} for mesh in meshes]
    runs = [run for run in check.get("meshes", ()) if {run["driver"], run["driven"]} in names]
    if not runs:
        return _note("The transmission error was not measured.")
    errors = [run["transmission_error"] for run in runs]
    if None in errors:
        caption = "Transmission error (the teeth do not stay engaged)"
    else:
        caption = (
            f"Transmission error without load: {figure(1000 * max(errors), 2)} µm peak to peak on the worse flank. "
            "Ripple within the mesh tolerance comes from the facets."
        )
    series = [(np.array(run["curve"]["rolled"], float), 1e3 * np.array(run["curve"]["error"], float)) for run in runs]
    return chart(caption, ("Rolled along the pitch curve, mm", "Error, µm"), series, 2.0)


def _gears(gears: Mapping[str, Data]) -> list[str]:
    names = list(gears)
    groups = [names[start : start + _GEARS_ABREAST] for start in range(0, len(names), _GEARS_ABREAST)]
    measured = {name: {key: gear[key] for key in _INSPECTION if key in gear} for name, gear in gears.items()}
    inspection = "".join(columns({name: measured[name] for name in group if measured[name]}) for group in groups)
    return [
        "<h2>Dimensions</h2>",
        *(columns({name: _without(gears[name], _INSPECTION) for name in group}) for group in groups),
        "<h2>Inspection</h2>",
        inspection or _note("No measurement of tooth thickness applies to these gears."),
    ]


def _check(check: Data) -> list[str]:
    frames, least = (np.array([each[key] for each in check["frames"]], float) for key in ("frame", "clearance"))
    caption = "Least clearance between any two parts; under 0 they overlap"
    pairs = [
        {"parts": " and ".join(pair["parts"]), "least_clearance": pair["clearance"], "at_frame": pair["frame"]}
        | {key: pair[key] for key in ("tolerance", "interference")}
        for pair in check["pairs"]
    ]
    resting = [{"at_rest": " and ".join(pair["parts"]), "overlap": -pair["clearance"]} for pair in check["at_rest"]]
    return [
        "<h2>Check</h2>",
        _side_by_side([chart(caption, ("Frame", "Clearance, mm"), [(frames, least)], 0.01)]),
        fields({"proven_clearance": check["proven_clearance"]}),
        records(pairs),
        records(resting),
        records([{"left_out": each["part"], "reason": each["reason"].replace("_", " ")} for each in check["left_out"]]),
        records([_without(run, ("curve",)) for run in check.get("meshes", ())]),
    ]
