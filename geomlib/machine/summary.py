"""A whole train in a few figures: what goes in, what comes out, the ratio and the size."""

from collections.abc import Collection, Iterator, Mapping
from itertools import combinations
from math import tau
from typing import Any

import numpy as np

from ..arrays import GOLDEN_SHARE, Floats, arange
from ..design.clicks import loose_gears
from ..design.model import Design
from ..design.planet_sets import central_gears
from ..errors import figure
from ..graphs import breadth_first
from ..transforms import apply
from .assembly import AT_REST, Assembly
from .linkages import PlacedLinkage
from .links import shaft_links
from .parts import Part
from .rooms import boxes

_MOST_MOMENTS, _PAWL_MOMENTS = 1000, 100


def summary(assembly: Assembly) -> dict[str, Any]:
    """`ratio` is None if a rack or a fixed part is at either end. A rack at the output has its `travel`."""
    ends = assembly.input, output_of(assembly)
    slides = [assembly.parts[name].joint.slides for name in ends]
    speeds = list(map(assembly.speed, ends))
    parts = [part for part in assembly.components.values() if not part.in_linkage]
    extents = boxes(assembly, parts, AT_REST)
    for index, part in enumerate(parts):
        axis = (assembly.rest_pose(part.name) if part.parent else part.mount)[:3, 2].tolist()
        if _is_still(assembly, part) or max(map(abs, axis)) < 1 - 1e-9:
            extents[index] = _extent(assembly, part)
    swept = [extent for linkage in assembly.linkages for extent in _swept_extents(assembly, linkage)]
    extents = np.array([*extents, *swept, *_pawl_extents(assembly)])
    return {
        "input": ends[0],
        "output": ends[1],
        "ratio": speeds[0] / speeds[1] if speeds[1] and not any(slides) else None,
        **({"travel": speeds[1] * tau} if slides[1] else {}),
        "size": (extents[:, 1].max(axis=0) - extents[:, 0].min(axis=0)).tolist(),
    }


def percent(efficiency: float) -> str:
    return f"{figure(100 * efficiency, 1)} %" if efficiency else "self-locking"


def power_text(data: Mapping[str, Any]) -> str:
    if "efficiency" not in data:
        return ""
    forward, backward = percent(data["efficiency"]), percent(data["reverse_efficiency"])
    circulating = (
        f" {figure(data['circulating_power'], 2)} times the input's power circulates."
        if data["circulating_power"]
        else ""
    )
    return f"Efficiency forward: {forward}; backward: {backward}.{circulating}"


def ratio_text(data: dict[str, Any]) -> str:
    """Return a summary's ratio in a few words."""
    if ratio := data["ratio"]:
        return f"{figure(ratio)} : 1" if abs(ratio) >= 1 else f"{'-' if ratio < 0 else ''}1 : {figure(1 / abs(ratio))}"
    return f"{figure(abs(data['travel']))} mm a turn" if data.get("travel") else "none"


def summary_text(data: dict[str, Any]) -> str:
    size = f"Size {' × '.join(figure(side, 2) for side in data['size'])} mm."
    if data["input"] == data["output"]:
        return size
    return f"Ratio from {data['input']} to {data['output']}: {ratio_text(data)}. {size}"


def output_of(assembly: Assembly) -> str:
    """Return the stated output, or else the moving part that is the most steps from the input.

    It is no planet and no hand. In a clock it is the escape wheel.
    """
    design = assembly.design
    if design.motion.output:
        return design.motion.output
    edges = [pair.names for pair in design.pairs if not design.mesh_carrier(pair)]
    edges += [link.names for link in shaft_links(design)]
    for name in design.carriers:
        # Of a sun, a ring and their carrier it is the carrier that comes last, and otherwise a further gear.
        centrals = central_gears(design, name)
        edges += combinations([*centrals[:2], name, *centrals[2:]], 2)
    edges += [(assembly.input, name) for name in design.carriers_of(assembly.input)]
    # What a part drives comes before what drives it.
    neighbours: dict[str, list[str]] = {}
    for one, other in (*edges, *(edge[::-1] for edge in edges)):
        if assembly.speed(other):
            neighbours.setdefault(one, []).append(other)
    reached = breadth_first(assembly.input, neighbours)
    skipped = {*assembly.inputs, *design.carrier_of, *(name for name, gear in design.gears.items() if gear.only_guides)}
    blanks = {name: assembly.parts[name].body.blank for name in reached if name in assembly.parts}
    skipped |= {name for name, blank in blanks.items() if blank.pointer}
    skipped |= set(wound_drums(assembly))
    loose = {name for shaft in design.shafts for name in loose_gears(design, shaft)}
    skipped |= {name for name, gear in design.gears.items() if gear.is_click and name in loose}
    pacing = [name for name, blank in blanks.items() if blank.pacing]
    return next((name for name in (*pacing, *reached[::-1]) if name not in skipped), assembly.input)


def open_output(assembly: Assembly) -> str | None:
    """Return the output if it must be reached from outside. One that works a linkage, an anchor or a hand need not."""
    design, output = assembly.design, output_of(assembly)
    if design.motion.output or (design.frame and design.frame.output != "shaft"):
        return output
    line = next(line for line in design.shafts if output in line)
    blanks = [assembly.parts[name].body.blank for name in line]
    is_used = any(blank.pacing or blank.pointer or blank.winding for blank in blanks)
    return None if is_used or drives_linkage(design, line) else output


def open_inputs(assembly: Assembly) -> list[str]:
    """Return the parts by which power comes in. That is the drum, where a weight drives a train that keeps time."""
    found = list[str]()
    for name in assembly.inputs:
        train = next((train for train in assembly.speeds.trains.values() if name in train), [name])
        blanks = {member: assembly.parts[member].body.blank for member in train}
        drums = [member for member, blank in blanks.items() if blank.winding]
        found += drums if drums and any(blank.pacing for blank in blanks.values()) else [name]
    return found


def wound_drums(assembly: Assembly) -> list[str]:
    """Return the drums that are wound by their own shafts. That of a hoist is wound through its train."""
    inputs = set(open_inputs(assembly))
    lines = (line for line in assembly.design.shafts if inputs.intersection(line))
    return [name for line in lines for name in line if assembly.parts[name].body.blank.winding]


def drives_linkage(design: Design, line: Collection[str]) -> bool:
    """Say whether a linkage is moved by one of the gears or cams on a shaft."""
    return any(pin.on in line for pin in design.pins.values()) or any(cam in line for cam in design.followers.values())


def _swept_extents(assembly: Assembly, linkage: PlacedLinkage) -> Iterator[Floats]:
    """Return the lows and highs of all that each link and each pin sweeps."""
    moments = linkage.motion.moments
    angles = linkage.motion.drive.inputs(moments[:: len(moments) // _MOST_MOMENTS + 1])
    return (_swept_extent(assembly, name, angles) for name in linkage.rooms)


def _pawl_extents(assembly: Assembly) -> Iterator[Floats]:
    """Return those of pawls, their pins and their levers, through the design's motion."""
    angles = tau * assembly.design.motion.turns * (arange(_PAWL_MOMENTS) * GOLDEN_SHARE % 1)
    names = (name for name, part in assembly.added.items() if part.is_one_way or part.is_feed_lever)
    return (_swept_extent(assembly, name, angles) for name in (*names, *assembly.companion_pins))


def _swept_extent(assembly: Assembly, name: str, angles: Floats) -> Floats:
    poses = assembly.poses(name, angles)
    points = poses[:, :3, :3] @ assembly.added[name].body.solid().vertices.T + poses[:, :3, 3:]
    return np.array([points.min(axis=(0, 2)), points.max(axis=(0, 2))])


def _is_still(assembly: Assembly, part: Part) -> bool:
    """Say whether a part is measured as it starts, and not by the room in which it turns."""
    return part.joint.slides or (part.name not in assembly.parts and not any(part.law.rates))


def _extent(assembly: Assembly, part: Part) -> Floats:
    """Return the lows and highs of a rack or a plate where it starts, and of the room in which a tilted part turns."""
    pose = assembly.rest_pose(part.name)
    vertices = part.body.solid().vertices
    if _is_still(assembly, part):
        points = apply(pose, vertices)
        return np.array([points.min(axis=0), points.max(axis=0)])
    axis = pose[:3, 2]
    radii = np.hypot(vertices[:, 0], vertices[:, 1])
    along, across = np.outer(vertices[:, 2], axis), np.outer(radii, np.sqrt(np.maximum(1 - axis**2, 0)).round(7))
    return pose[:3, 3] + [(along - across).min(axis=0), (along + across).max(axis=0)]
