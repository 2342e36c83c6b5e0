"""The report's entry for each linkage, and its rows for the text and the page."""

from collections.abc import Mapping
from functools import partial
from math import degrees
from typing import Any

import numpy as np

from ..errors import figure, listed
from ..linkages.model import Hinge, Slide
from ..loads.linkages import LoadedLinkage, loaded_linkages
from ..machine.assembly import Assembly

Data = Mapping[str, Any]


def linkage_figures(assembly: Assembly) -> list[dict[str, Any]]:
    return [_figures(linkage) for linkage in loaded_linkages(assembly)]


def element_figures(assembly: Assembly, name: str) -> dict[str, Any]:
    """Return the entry of one pin, link or slider, at a small part of the cost of all. It is empty for another name."""
    for loaded in loaded_linkages(assembly):
        linkage = loaded.placed.motion.linkage
        if joint := next((joint for joint in linkage.joints if joint.name == name), None):
            return _slider(loaded, joint) if isinstance(joint, Slide) else _pin(loaded, joint)
        if name in linkage.links:
            return _link(loaded, name)
    return {}


def _figures(loaded: LoadedLinkage) -> dict[str, Any]:
    placed, run = loaded.placed, loaded.run
    linkage = placed.motion.linkage
    slides = [joint for joint in linkage.joints if isinstance(joint, Slide)]
    no_layers = {*placed.pins, *(follower.spring.anchor for follower in placed.followers.values() if follower.spring)}
    sliding = {slide.slider for slide in slides}
    figures: dict[str, Any] = {
        "input": placed.input,
        "driven_by": list(linkage.driven),
        "goes_round": placed.motion.repeats,
        "input_angles": np.degrees(run.angles[[0, -1]]).tolist(),
        "dead_points": [{"angle": degrees(stop.angle), "joint": stop.joint} for stop in placed.motion.reach.stops],
        "layers": len({round(room.low, 6) for name, room in placed.rooms.items() if name not in no_layers}),
        "pins": {
            joint.name: _pin(loaded, joint)
            for joint in linkage.joints
            if isinstance(joint, Hinge) and joint.name in placed.pins
        },
        "links": {name: _link(loaded, name) for name in linkage.links if name not in sliding},
        "sliders": {slide.slider: _slider(loaded, slide) for slide in slides},
    }
    if loaded.loads:
        at_peak = loaded.angles[abs(loaded.input_torques).max(axis=0).argmax()]
        figures["input_torque"] = {"peak": loaded.peak_torque, "peak_at": degrees(at_peak), "mean": loaded.mean_torque}
    return figures


def _pin(loaded: LoadedLinkage, hinge: Hinge) -> dict[str, Any]:
    run = loaded.run
    width = run.extremes(lambda angles: run.path(hinge, angles).real).range
    height = run.extremes(lambda angles: run.path(hinge, angles).imag).range
    figures: dict[str, Any] = {"diameter": loaded.placed.pins[hinge.name].sizes.diameter, "path": [width, height]}
    if hinge.name in run.transmitting:
        figures["transmission_angle"] = [degrees(extreme.value) for extreme in run.transmission(hinge.name)]
    # At a change point, rigid links would bear any force. That on the pivot of a follower is not worked out.
    is_solved = not set(hinge.bodies).isdisjoint(loaded.placed.motion.linkage.links) or not loaded.placed.followers
    if loaded.loads and is_solved and not len(run.change_points):
        figures["force"] = float(loaded.pin_forces[hinge.name].max())
    return figures


def _link(loaded: LoadedLinkage, name: str) -> dict[str, Any]:
    run, linkage = loaded.run, loaded.placed.motion.linkage
    points = {joint.name: joint.points[name] for joint in linkage.joints_of(name) if isinstance(joint, Hinge)}
    stated = loaded.design.links[name].pins if name in loaded.design.links else ()
    corners = np.array([points[pin] for pin in dict.fromkeys((*stated, *points))])
    sides = np.diff(np.append(corners, corners[:1]) if len(corners) > 2 else corners)
    figures: dict[str, Any] = {"lengths": abs(sides).tolist()}
    turned = partial(run.turned, name)
    if not run.is_partial and (turns := round(run.turns(name))):
        return figures | {"turns": turns}
    extremes = run.extremes(turned)
    heading = float(np.angle(sides[0])) if len(sides) else 0.0
    figures |= {"angles": [degrees(heading + extreme.value) for extreme in extremes], "swing": degrees(extremes.range)}
    return figures | ({"time_ratio": ratio} if extremes.range > 1e-6 and (ratio := run.time_ratio(turned)) else {})


def _slider(loaded: LoadedLinkage, slide: Slide) -> dict[str, Any]:
    travel = partial(loaded.run.travel, slide)
    extremes = loaded.run.extremes(travel)
    figures = {"ends": [extreme.value for extreme in extremes], "stroke": extremes.range}
    return figures | (
        {"time_ratio": ratio} if extremes.range > 1e-6 and (ratio := loaded.run.time_ratio(travel)) else {}
    )


def linkage_title(linkage: Data) -> str:
    return f"Linkage on {listed(linkage['driven_by']) or 'the frame'}"


def linkage_sentences(linkage: Data) -> list[str]:
    low, high = linkage["input_angles"]
    turned, layers = linkage["input"], linkage["layers"]
    stops = " and ".join(f"{figure(stop['angle'], 3)}° (at {stop['joint']})" for stop in linkage["dead_points"])
    sentences = [
        f"It is measured from {figure(low, 3)}° to {figure(high, 3)}° of {turned}, and has {layers} "
        f"layer{'s' * (layers != 1)}.",
        f"It cannot go beyond {stops}." if stops else "",
    ]
    if torque := linkage.get("input_torque"):
        sentences.append(
            f"Its loads need up to {_digits(torque['peak'])} N·m on {turned}, at {figure(torque['peak_at'], 1)}°, and "
            f"{_digits(torque['mean'])} N·m on average. That leaves out friction, inertia and the losses of the gears."
        )
    return list(filter(None, sentences))


def _digits(value: float) -> str:
    return figure(float(f"{value:.4g}"), 6)


def linkage_tables(linkage: Data) -> list[list[dict[str, str]]]:
    """Return its sliders, links and pins as rows of text, with units in the headings."""

    def cell(entry: Data, key: str, separator: str = "", decimals: int = 3) -> str:
        values = entry.get(key, [])
        return separator.join(figure(value, decimals) for value in (values if separator else np.ravel(values))) or "–"

    sliders = [
        {
            "slider": name,
            "stroke": cell(own, "stroke"),
            "ends": cell(own, "ends", " to "),
            "time ratio": cell(own, "time_ratio"),
        }
        for name, own in linkage["sliders"].items()
    ]
    links = [
        {
            "link": name,
            "lengths": cell(own, "lengths", ", "),
            "swing, °": "goes round" if "turns" in own else cell(own, "swing"),
            "angles, °": cell(own, "angles", " to ", 1),
            "time ratio": cell(own, "time_ratio"),
        }
        for name, own in linkage["links"].items()
    ]
    pins = [
        {
            "pin": name,
            "diameter": cell(own, "diameter"),
            "path": cell(own, "path", " × "),
            "transmission angle, °": cell(own, "transmission_angle", " to ", 1),
        }
        | ({"force, N": cell(own, "force", decimals=1)} if "input_torque" in linkage else {})
        for name, own in linkage["pins"].items()
    ]
    return [rows for rows in (sliders, links, pins) if rows]
