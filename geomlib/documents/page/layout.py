"""The page's sections, in the order in which a reader needs them."""

from collections.abc import Collection, Mapping, Sequence
from html import escape
from math import tau
from typing import Any

import numpy as np

from ...errors import figure
from ...machine.assembly import Assembly, Mesh
from ...machine.summary import power_text, summary_text
from ..rating_text import housing_rows, losses_text, without_unit_loads
from ..report_text import carrier_rows, flattened, frame_rows, units_text
from ..weights import arbor_rows, weight_sentences, weight_title
from .cams import cam_blocks
from .companions import companion_blocks
from .cuts import cuts
from .depth_buffer import image
from .figures import chart, section_figures
from .frame import Data, check_blocks, legend, note, page, side_by_side, verdict_block, warning_blocks
from .linkages import linkage_blocks
from .picture import colours, picture
from .ratings import RATED, printed_blocks, rating_blocks
from .shafts import overall_blocks, shaft_blocks
from .steps import step_blocks
from .tables import columns, fields, records

_INSPECTION = (
    "tooth_thickness",
    "ideal_pin_diameter",
    "pin_diameter",
    "over_pins",
    "span",
    "accuracy",
    "thickness_fit",
)
_GEARS_ABREAST = 4


def html_page(assembly: Assembly, report: Data, check: Data) -> str:
    """Return the page for an assembly, its report, and its check with or without `meshes`."""
    blocks = [
        f'<p class="summary">{escape(summary_text(report["summary"]))}</p>',
        *overall_blocks(report),
        f"<p>{escape(power_text(report['power']))} {losses_text(report['power'])}</p>",
        _whole(assembly),
        verdict_block(check),
        note(units_text(report)),
        *warning_blocks([*report["warnings"], *check["warnings"]]),
        *printed_blocks(report),
        *(block for pair in report["pairs"] for block in _pair(assembly, pair, check)),
        *(block for weight in report.get("weights", ()) for block in _weight(weight)),
        *cam_blocks(assembly),
        *companion_blocks(assembly),
        *linkage_blocks(assembly, report),
        *(block for name, shaft in report.get("shafts", {}).items() for block in shaft_blocks(name, shaft)),
        *([f"<h2>Housing</h2>{fields(housing_rows(report['housing']))}"] if "housing" in report else []),
        *(f"<h2>Planetary stage</h2>{fields(stage)}" for stage in report["planetary"]),
        *(
            f"<h2>Carrier {escape(name)}</h2>{fields(carrier_rows(carrier))}"
            for name, carrier in report["carriers"].items()
        ),
        *([f"<h2>Frame</h2>{fields(frame_rows(report['frame']))}"] if "frame" in report else []),
        *step_blocks(assembly),
        *_gears(report["gears"]),
        "<h2>Check</h2>",
        *check_blocks(check),
    ]
    return page(report["name"], blocks)


def _whole(assembly: Assembly) -> str:
    whole = image(picture(assembly), "The whole assembly")
    return f'<figure class="whole">{whole}{legend(colours(assembly).items())}</figure>'


def _weight(weight: Data) -> list[str]:
    sentences = " ".join(weight_sentences(weight))
    return [f"<h2>{escape(weight_title(weight))}</h2>", f"<p>{escape(sentences)}</p>", records(arbor_rows(weight))]


def _without(entry: Data, keys: Collection[str]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if key not in keys}


def _pair(assembly: Assembly, pair: Data, check: Data) -> list[str]:
    meshes = [mesh for mesh in assembly.meshes if mesh.pairing.pair.names == (pair["driver"], pair["driven"])]
    drivers, pitch = {mesh.driver for mesh in meshes}, meshes[0].pairing.pitch
    views = [view for cut in cuts(assembly, meshes) for view in section_figures(cut, drivers, pitch)]
    driver, driven = (f'<span class="{role}">{escape(pair[role])}</span>' for role in ("driver", "driven"))
    return [
        f"<h2>{driver} drives {driven}</h2>",
        side_by_side(views),
        side_by_side([_ratio_chart(assembly, meshes[0]), _error_chart(meshes, check)]),
        fields(_without(without_unit_loads(pair), ("driver", "driven", *RATED))),
        *rating_blocks(pair),
    ]


def _ratio_chart(assembly: Assembly, mesh: Mesh) -> str:
    pairing, parts = mesh.pairing, (assembly.parts[mesh.driver], assembly.parts[mesh.driven])
    caption = "Speed ratio" + (", seen from the carrier" if any(part.parent for part in parts) else "")
    along, unit = "Driver angle, °", "Driven over driver"
    if variable := pairing.coupling.variable:
        plot = variable.plot()
        caption += f": {figure(float(plot.ratios.min()))} to {figure(float(plot.ratios.max()))}"
        return chart(caption, (along, unit), [(plot.driver_angles, plot.ratios)], 1e-3)
    ratio, end = abs(pairing.coupling.ratio), 360.0
    if parts[0].joint.slides:
        along, unit, ratio, end = "Driver travel, mm", "Turns per mm", ratio / tau, tau / ratio
    elif parts[1].joint.slides:
        unit, ratio = "Travel per turn, mm", ratio * tau
    series = np.array([0, end]), np.full(2, ratio)
    return chart(f"{caption}: {figure(ratio, 6)} throughout", (along, unit), [series], 1.1 * ratio)


def _error_chart(meshes: Sequence[Mesh], check: Data) -> str:
    names = [{mesh.driver, mesh.driven} for mesh in meshes]
    runs = [run for run in check.get("meshes", ()) if {run["driver"], run["driven"]} in names]
    if not runs:
        return note("The transmission error was not measured.")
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
    names, gears = list(gears), {name: flattened(gear) for name, gear in gears.items()}
    groups = [names[start : start + _GEARS_ABREAST] for start in range(0, len(names), _GEARS_ABREAST)]
    measured = {
        name: {key: value for key, value in gear.items() if key.startswith(_INSPECTION) or key.endswith("µm")}
        for name, gear in gears.items()
    }
    inspection = "".join(columns({name: measured[name] for name in group if measured[name]}) for group in groups)
    return [
        "<h2>Dimensions</h2>",
        *(columns({name: _without(gears[name], measured[name]) for name in group}) for group in groups),
        "<h2>Inspection</h2>",
        inspection or note("No measurement of tooth thickness applies to these gears."),
    ]
