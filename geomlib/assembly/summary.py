"""A whole train in a few figures: what goes in, what comes out, the ratio and the size."""

from itertools import combinations
from math import tau
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import figure
from ..transforms import apply
from .model import Assembly, Part


def summary(assembly: Assembly) -> dict[str, Any]:
    """`ratio` is None if a rack or a fixed part is at either end. A rack at the output has its `travel`."""
    ends = assembly.input, output_of(assembly)
    slides, speeds = [assembly.parts[name].form.heading is not None for name in ends], list(map(assembly.speed, ends))
    extents = assembly.boxes(np.zeros(1))
    for index, part in enumerate(assembly.parts.values()):
        axis = assembly.parts[part.carrier or part.name].mount[:3, 2].tolist()
        if part.form.heading is not None or max(map(abs, axis)) < 1 - 1e-9:
            extents[index] = _extent(assembly, part)
    return {
        "input": ends[0],
        "output": ends[1],
        "ratio": speeds[0] / speeds[1] if speeds[1] and not any(slides) else None,
        **({"travel": speeds[1] * tau} if slides[1] else {}),
        "size": (extents[:, 1].max(axis=0) - extents[:, 0].min(axis=0)).tolist(),
    }


def ratio_text(data: dict[str, Any]) -> str:
    """Return a summary's ratio in a few words."""
    if ratio := data["ratio"]:
        return f"{figure(ratio)} : 1" if abs(ratio) >= 1 else f"{'-' * (ratio < 0)}1 : {figure(1 / abs(ratio))}"
    return f"{figure(abs(data['travel']))} mm a turn" if data.get("travel") else "none"


def summary_text(data: dict[str, Any]) -> str:
    size = f"Size {' × '.join(figure(side, 2) for side in data['size'])} mm."
    if data["input"] == data["output"]:
        return size
    return f"Ratio from {data['input']} to {data['output']}: {ratio_text(data)}. {size}"


def output_of(assembly: Assembly) -> str:
    """Return the stated output, or else the moving part that is the most steps from the input. It is no planet."""
    design = assembly.design
    if design.motion.output:
        return design.motion.output
    joints = [pair.names for pair in design.pairs]
    joints += [(gear.on_shaft_of, name) for name, gear in design.gears.items() if gear.on_shaft_of]
    joints += [ends for stage in design.planetary for ends in combinations((stage.sun, stage.ring, stage.carrier), 2)]
    neighbours: dict[str, list[str]] = {}
    for one, other in (*joints, *(ends[::-1] for ends in joints)):
        neighbours.setdefault(one, []).append(other)
    reached = [assembly.input]
    for name in reached:
        reached += dict.fromkeys(
            each for each in neighbours.get(name, ()) if each not in reached and assembly.speed(each)
        )
    return reached[-1]


def _extent(assembly: Assembly, part: Part) -> Floats:
    """Return the lows and highs of a rack where it starts, and of the room in which a tilted part turns."""
    pose, vertices = assembly.poses(part.name, np.zeros(1))[0], part.form.solid().vertices
    if part.form.heading is not None:
        points = apply(pose, vertices)
        return np.array([points.min(axis=0), points.max(axis=0)])
    axis, radii = pose[:3, 2], np.hypot(vertices[:, 0], vertices[:, 1])
    along, across = np.outer(vertices[:, 2], axis), np.outer(radii, np.sqrt(np.maximum(1 - axis**2, 0)).round(7))
    return pose[:3, 3] + [(along - across).min(axis=0), (along + across).max(axis=0)]
