"""Where the elements of a linkage stand at one moment, and the tables that draw them just there."""

from cmath import phase
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import degrees
from typing import Any, NamedTuple

import numpy as np

from ...design.tables import Tables, copied
from ...linkages.model import Hinge, Linkage, Slide
from ...linkages.motion import LinkageMotion
from ...machine.assembly import Assembly
from ...machine.linkages import PlacedLinkage
from .elements import NOUNS, lengths_of

# In millimetres or degrees: a value that is so near to the right one stays as it was typed.
_CLOSE = 1e-6
_DECIMALS = 7


class SliderLine(NamedTuple):
    # A point of the line that belongs to the guide, and the slider's own.
    start: complex
    slider: complex
    direction: complex


@dataclass(frozen=True)
class LinkagePose:
    """All points are in the plane of their linkage."""

    pins: Mapping[str, complex]
    lines: Mapping[str, SliderLine]

    @classmethod
    def of(cls, motion: LinkageMotion, angle: float = 0.0) -> "LinkagePose":
        placements = motion.placements(np.array([angle]))

        def place(body: str, point: complex) -> complex:
            return complex(placements[body].of(point)[0])

        hinges, slides = joints_by_kind(motion.linkage)
        lines = {
            slide.name: SliderLine(
                start=place(slide.guide, slide.on_guide),
                slider=place(slide.slider, slide.on_slider),
                direction=complex(placements[slide.guide].turn[0]) * slide.direction,
            )
            for slide in slides
            # A cam's follower is no slider of the design.
            if slide.slider not in motion.linkage.driven
        }
        return cls({hinge.name: place(*next(iter(hinge.points.items()))) for hinge in hinges}, lines)

    @classmethod
    def at_rest(cls, assembly: Assembly) -> "LinkagePose":
        """Return that of all its linkages."""
        poses = [cls.of(placed.motion) for placed in assembly.linkages]
        return cls(
            pins={name: place for pose in poses for name, place in pose.pins.items()},
            lines={name: line for pose in poses for name, line in pose.lines.items()},
        )

    def mapped(self, move: Callable[[complex], complex], names: Mapping[str, str]) -> "LinkagePose":
        """Return it after a move that keeps all distances, and with other names."""
        lines = {
            names[name]: SliderLine(move(line.start), move(line.slider), move(line.direction) - move(0j))
            for name, line in self.lines.items()
        }
        return LinkagePose({names[name]: move(place) for name, place in self.pins.items()}, lines)

    def frame_of(self, tables: Tables, host: str) -> tuple[complex, complex] | None:
        """Return the origin and the X in which a pin `on` a link or a slider is given."""
        if line := self.lines.get(host):
            return line.slider, line.direction
        corners = tables.get("links", {}).get(host, {}).get("pins", [])[:2]
        if not corners or not self.pins.keys() >= set(corners):
            return None
        origin = self.pins[corners[0]]
        return origin, heading(origin, self.pins[corners[-1]])

    def sides(self, link: Tables) -> list[float]:
        """Return a link's `lengths`, if it is of two or three pins that are all known."""
        if len(link["pins"]) not in (2, 3) or not self.pins.keys() >= set(link["pins"]):
            return []
        corners = [self.pins[name] for name in link["pins"]]
        sides = [round(abs(corners[number - 1] - corners[number]), _DECIMALS) for number in (1, -1, 0)]
        # Rounding must not take the three pins of a straight link beyond a triangle.
        return [min(side, sum(sides) - side) for side in sides] if len(corners) == 3 else sides[:1]


def joints_by_kind(linkage: Linkage) -> tuple[list[Hinge], list[Slide]]:
    joints = linkage.joints
    hinges = [joint for joint in joints if isinstance(joint, Hinge)]
    return hinges, [joint for joint in joints if isinstance(joint, Slide)]


def linkage_with(assembly: Assembly, element: str) -> PlacedLinkage | None:
    for placed in assembly.linkages:
        linkage = placed.motion.linkage
        if element in linkage.links or any(joint.name == element for joint in linkage.joints):
            return placed
    return None


def heading(start: complex, end: complex) -> complex:
    return (end - start) / abs(end - start) if abs(end - start) > _CLOSE else 1 + 0j


def as_point(point: complex, decimals: int = _DECIMALS) -> list[float]:
    return [round(float(point.real), decimals) + 0.0, round(float(point.imag), decimals) + 0.0]


def as_direction(way: complex) -> float:
    return round(degrees(phase(way)), _DECIMALS) + 0.0


def redrawn(tables: Tables, pose: LinkagePose) -> dict[str, Any]:
    """Return tables whose elements stand at rest as in the pose. Pins on gears are left as they are."""
    result = copied(tables)
    pins, links, sliders = (result.get(section, {}) for section in NOUNS)
    for name in pins.keys() & pose.pins.keys():
        if frame := pose.frame_of(result, pins[name]["on"]) if "on" in pins[name] else (0j, 1 + 0j):
            origin, way = frame
            _change(pins[name], "at", as_point((pose.pins[name] - origin) / way))
    for link in links.values():
        if len(lengths_of(link)) == len(sides := pose.sides(link)) > 0:
            link["lengths"] = lengths_of(link)
            _change(link, "lengths", sides)
    for name in sliders.keys() & pose.lines.keys():
        guide = pose.frame_of(result, sliders[name]["on"]) if sliders[name].get("on") in links else None
        _redraw_slider(sliders[name], pose.lines[name], guide and guide[0])
    return result


def _change(table: dict[str, Any], key: str, values: list[float]) -> None:
    before = table.get(key, values)
    table[key] = [old if abs(old - new) <= _CLOSE else new for old, new in zip(before, values, strict=True)]


def _redraw_slider(slider: dict[str, Any], line: SliderLine, pivot: complex | None) -> None:
    """A key that is left out stays so while its default is right. `pivot` is the first pin of a link that guides it."""
    start = line.slider if pivot is None else pivot
    if "through" in slider or abs(((start - line.start) / line.direction).imag) > _CLOSE:
        start = line.start if "pin" in slider else line.slider
        _change(slider, "through", as_point(start))
    usual = 0.0 if pivot is None else as_direction(heading(start, line.slider))
    direction = as_direction(line.direction)
    if abs((slider.get("direction", usual) - direction + 180) % 360 - 180) > _CLOSE:
        slider["direction"] = direction


def with_lengths(tables: Tables, pose: LinkagePose) -> dict[str, Any]:
    """Let links state the lengths that they have in the pose, so that they keep them wherever their pins are drawn."""
    result = copied(tables)
    for link in result.get("links", {}).values():
        if sides := pose.sides(link):
            link.setdefault("lengths", sides)
    return result


def with_changes(tables: Tables, before: Tables, after: Tables) -> dict[str, Any]:
    """Make the changes to elements that lead from `before` to `after`, but leave each key that was edited since."""
    result = copied(tables)
    for section in NOUNS:
        for name, own in result.get(section, {}).items():
            old, new = (state.get(section, {}).get(name) for state in (before, after))
            if old is not None and new is not None:
                own |= {key: value for key, value in new.items() if own.get(key) == old.get(key)}
    return result
