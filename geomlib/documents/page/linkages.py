"""Each linkage: the paths of its pins, and its strokes, transmission angles and input torque through the cycle."""

from collections.abc import Iterator, Mapping
from html import escape

import numpy as np

from ...arrays import Floats
from ...linkages.model import GROUND, Hinge, Slide
from ...loads.linkages import LoadedLinkage, loaded_linkages
from ...machine.assembly import Assembly
from ..linkages import linkage_sentences, linkage_tables, linkage_title
from .figures import MOST_CURVES, chart, paths_figure
from .frame import Data, side_by_side
from .tables import records

# No curve has more points.
_MOST_POINTS = 4000


def linkage_blocks(assembly: Assembly, report: Data) -> Iterator[str]:
    for loaded, data in zip(loaded_linkages(assembly), report.get("linkages", ()), strict=True):
        yield f"<h2>{escape(linkage_title(data))}</h2>"
        yield f"<p>{escape(' '.join(linkage_sentences(data)))}</p>"
        figures = list(_figures(loaded, data))
        yield from (side_by_side(figures[start : start + 2]) for start in range(0, len(figures), 2))
        yield from map(records, linkage_tables(data))


def _figures(loaded: LoadedLinkage, data: Data) -> Iterator[str]:
    run, linkage = loaded.run, loaded.placed.motion.linkage
    some = slice(None, None, len(loaded.angles) // _MOST_POINTS + 1)
    angles = loaded.angles[some]
    hinges = [joint for joint in linkage.joints if isinstance(joint, Hinge) and joint.name in data["pins"]]
    rest = {hinge.name: complex(run.path(hinge, np.zeros(1))[0]) for hinge in hinges}
    links = [[rest[hinge.name] for hinge in hinges if link in hinge.points] for link in linkage.links]
    paths = {hinge.name: run.path(hinge, angles) for hinge in hinges if GROUND not in hinge.points}
    if paths:
        yield paths_figure("The paths of the pins, and the links at rest", links, rest, paths)

    ticks = None if run.is_partial else np.linspace(0, np.degrees(run.angles[-1]), 5).round(1)

    def charts(caption: str, unit: str, curves: Mapping[str, Floats], least_span: float) -> Iterator[str]:
        names = list(curves)
        for group in (names[start : start + MOST_CURVES] for start in range(0, len(names), MOST_CURVES)):
            series = [(np.degrees(angles), curves[name]) for name in group]
            yield chart(caption, (f"Angle of {data['input']}, °", unit), series, least_span, group, ticks)

    travels = {joint.slider: run.travel(joint, angles) for joint in linkage.joints if isinstance(joint, Slide)}
    yield from charts("Strokes", "Travel, mm", {name: travel - travel.min() for name, travel in travels.items()}, 1.0)
    rockers = [name for name, link in data["links"].items() if "swing" in link and _is_pivoted(loaded, name)]
    swings = {name: np.degrees(run.turned(name, angles)) for name in rockers}
    yield from charts("Swings", "Swing, °", {name: swing - swing.min() for name, swing in swings.items()}, 1.0)
    transmission = {name: np.degrees(own) for name, own in run.motion.transmission_angles(angles).items()}
    yield from charts("Transmission angles. They should lie between 40° and 140°", "Angle, °", transmission, 90.0)
    if loaded.loads:
        torques = dict[str, Floats](zip(("forward", "back"), loaded.input_torques[:, some], strict=False))
        yield from charts(f"The torque that {data['input']} must give", "Torque, N·m", torques, 1e-3)
    if forces := {name: loaded.pin_forces[name][some] for name, pin in data["pins"].items() if pin.get("force")}:
        yield from charts("The forces on the pins", "Force, N", forces, 1e-3)


def _is_pivoted(loaded: LoadedLinkage, link: str) -> bool:
    return any(GROUND in joint.bodies for joint in loaded.placed.motion.linkage.joints_of(link))
