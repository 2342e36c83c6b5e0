"""Drivers. All are simple expressions made of numbers, so they run without the add-on and without Python.

Each input is a count of turns on the root: what the clock has run at its `speed` since its `delay`, plus the input's
own `angle`, `angle_2` and so on, which a user may keyframe. Blender keeps properties in single precision, so a count is
split into whole turns and the rest. While `speed` is keyed, a curve from `keyed_speed` gives what the clock has run.
Expressions run in double precision, and each gear's reduces its angle to one turn before it is stored.

Behind a non-circular pair a part's law also has periodic terms. Each term is a property of the root, whose
driver reduces an angle to one period and passes it through a curve of Bézier keys. The links of a chain and the
teeth of a belt follow their track through such curves too.

No part has a driven property of its own. On an object whose place is driven as well, Blender 4.5 now and then writes
the value of the frame before over it, from another thread.
"""

from collections.abc import Iterable, Mapping
from hashlib import sha256
from itertools import product
from math import tau
from typing import Any

import bpy
import numpy as np

from ...geomlib.arrays import Floats
from ...geomlib.design import Motion
from ...geomlib.design.limits import MOST_INPUTS
from ...geomlib.errors import GearwrightError
from ...geomlib.kinematics.joints import Joint, Keyed, Rotation, Travel
from ...geomlib.kinematics.laws import Law, PeriodicTerm, variation_keys
from ...geomlib.kinematics.tracks import KEY_SPAN
from ...geomlib.machine.parts import Part
from ...geomlib.transforms import euler_angles

_CONTROLS = {
    "angle": (0.0, {"subtype": "ANGLE", "description": "Added to the input's angle. Keyframe it to turn by hand"}),
    "speed": (1.0, {"description": "Times the design's speed. At 0 only the angle turns the gears"}),
    "delay": (0.0, {"min": 0.0, "description": "Frames that the gears wait after frame 1"}),
    "whole_turns": (0.0, {"description": "The input's nearest whole number of turns"}),
    "part_turn": (0.0, {"description": "The rest of the input's turns"}),
}
_OF_EACH_INPUT = ("angle", "whole_turns", "part_turn")
_LONGEST_EXPRESSION = 255
_RUN = "gearwright_run"
_TERM = "gearwright_swing_"
# Where a part's drivers wait while keys stand in for them. An object that turns by Euler angles does not use it.
PARKED = "delta_rotation_quaternion"
# Of the properties for an angle that does not wrap: all of it, its whole turns, and the rest in turns.
TOTAL_ENDINGS = ("_angle", "_whole_turns", "_part_turn")


def of_input(name: str, number: int) -> str:
    """Return the name of an input's property. The first input is number 0."""
    return f"{name}_{number + 1}" if number else name


def input_angles(root: Any, motion: Motion) -> list[float]:
    counts = (
        (of_input("whole_turns", number), of_input("part_turn", number)) for number in range(len(motion.all_turns))
    )
    return [tau * (root.get(whole, 0.0) + root.get(part, 0.0)) for whole, part in counts]


def rig_root(root: Any, motion: Motion) -> None:
    """The angle of an input that has gone is kept, with any keys, for when it comes back."""
    for number, (name, (value, look)) in product(range(len(motion.all_turns)), _CONTROLS.items()):
        if (own := of_input(name, number) if name in _OF_EACH_INPUT else name) not in root:
            root[own] = value
            root.id_properties_ui(own).update(default=value, **look)
    for number, name in product(range(len(motion.all_turns), MOST_INPUTS), _OF_EACH_INPUT[1:]):
        if (own := of_input(name, number)) in root:
            root.driver_remove(f'["{own}"]')
            del root[own]
    run, clock = "speed * (frame - max(min(frame, 1 + delay), 1))", {"speed": "speed", "delay": "delay"}
    if _RUN in root:
        run, clock = "run", {"run": _RUN}
    for number, turns in enumerate(motion.all_turns):
        made = f"{run} * {turns / motion.frames!r}"
        if motion.swing:
            made = f"{turns / 2!r} * (1 - cos({run} * {tau / motion.frames!r}))"
        count = f"({made} + angle / (2 * pi))"
        whole, inputs = f"floor({count} + 0.5)", clock | {"angle": of_input("angle", number)}
        _drive(root, f'["{of_input("whole_turns", number)}"]', -1, whole, root, inputs)
        _drive(root, f'["{of_input("part_turn", number)}"]', -1, f"{count} - {whole}", root, inputs)


def rig_run(root: Any, motion: Motion, curve: tuple[Floats, Floats, Floats, Floats] | None) -> None:
    """Let the input follow a curve in place of speed times time: frames, values, and slopes before and after."""
    if _RUN in root:
        root.driver_remove(f'["{_RUN}"]')
        del root[_RUN]
    if curve:
        root[_RUN] = 0.0
        driven = _drive(root, f'["{_RUN}"]', -1, "frame", root, {})
        _set_keys(driven, *curve)
        driven.extrapolation = "LINEAR"
    rig_root(root, motion)
    root.update_tag()


def set_place(target: bpy.types.Object, part: Part, scale: float) -> None:
    set_mount(target, part.mount, part.joint, scale)


def set_mount(target: bpy.types.Object, mount: Floats, joint: Joint, scale: float) -> float:
    """Return the mount's angle about Z."""
    # With Z first, the gear spins about its own axis however the other two angles tilt it.
    target.rotation_mode = "ZYX"
    target.location = (mount[:3, 3] * scale).tolist()
    tilt_x, tilt_y, turn = euler_angles(mount)
    target.rotation_euler = (tilt_x, tilt_y, turn + joint.clocking)
    return turn


def rig_part(target: bpy.types.Object, part: Part, root: bpy.types.Object, scale: float) -> None:
    """Put a part in its place and make it follow the root."""
    rig_joint(target, part.mount, part.joint, part.law, root, scale, part.body.tolerance)


def rig_joint(target: Any, mount: Floats, joint: Joint, law: Law, root: Any, scale: float, tolerance: float) -> None:
    """Put an object at a mount, and give it a driver for each channel of its joint."""
    target.driver_remove(PARKED)
    target.driver_remove("delta_location")
    target.driver_remove("rotation_euler", 2)
    target.delta_location = (0.0, 0.0, 0.0)
    turn = set_mount(target, mount, joint, scale)
    _remove_swings(target, list(target.keys()))
    terms = _rig_swings(law, root)

    def drive(axis: int | None, expression: str) -> Any:
        path, index = ("rotation_euler", 2) if axis is None else ("delta_location", axis)
        curve = _drive(target, path, index, expression, root, _counts(law))
        _read_swings(curve, root, law, terms)
        return curve

    for channel in joint.channels(mount, tolerance):
        match channel:
            case Rotation():
                turns = f"{_steady(law)} + {(float(law.start) + turn) / tau!r}"
                drive(None, f"2 * pi * fmod({turns}, 1){_periodic_sum(law)}")
            case Travel(axis, share):
                drive(axis, f"({_coordinate(law)}) * {share * scale!r}")
            case Keyed(axis, period, keys):
                curve = drive(axis, _within_span(_coordinate(law.times(1 / period))))
                gain, offset = (1.0, turn) if axis is None else (scale, 0.0)
                _set_keys(
                    curve, keys.places, gain * keys.values + offset, gain * keys.slopes_before, gain * keys.slopes_after
                )


def rig_total(root: Any, stem: str, law: Law) -> None:
    """Give the root a law's angle with all its turns. Split as the input's is, it keeps its precision for ever."""
    terms, turns = _rig_swings(law, root), f"({_coordinate(law)}) / (2 * pi)"
    expressions = _coordinate(law), f"floor({turns})", f"{turns} - floor({turns})"
    for ending, expression in zip(TOTAL_ENDINGS, expressions, strict=True):
        root[stem + ending] = 0.0
        _read_swings(_drive(root, f'["{stem}{ending}"]', -1, expression, root, _counts(law)), root, law, terms)
    root.id_properties_ui(stem + TOTAL_ENDINGS[0]).update(subtype="ANGLE")
    root.update_tag()


def remove_total(root: Any, stem: str) -> None:
    for ending in TOTAL_ENDINGS:
        root.driver_remove(f'["{stem}{ending}"]')
        root.pop(stem + ending, None)


def _coordinate(law: Law) -> str:
    return f"{_steady(law.times(tau))} + {float(law.start)!r}{_periodic_sum(law)}"


def _within_span(periods: str) -> str:
    """Return the place on a curve of keys, after so many periods."""
    return f"{KEY_SPAN} * fmod(fmod({periods}, 1) + 1, 1)"


def _rig_swings(law: Law, root: Any) -> dict[PeriodicTerm, str]:
    """Return the root's property for each periodic term. Its name is a checksum of its driver, so parts share it."""
    names = dict[PeriodicTerm, str]()
    for term in law.ordered_terms():
        source, period = term.source, term.variation.period
        periods = _steady(source.times(tau / period)) + _periodic_sum(source.times(1 / period))
        expression = _within_span(periods)
        if (start := term.variation.start) is not None:
            expression = f"{KEY_SPAN} * min(max({periods} + {-start / period!r}, 0), 1)"
        shares, values, slopes = variation_keys(term.variation)
        driver = " ".join([expression, *(names[needed] for _, needed in source.terms)]).encode()
        name = names[term] = _TERM + sha256(driver + np.array([shares, values, slopes]).tobytes()).hexdigest()[:12]
        if name not in root or not root.animation_data.drivers.find(f'["{name}"]'):
            root[name] = 0.0
            curve = _drive(root, f'["{name}"]', -1, expression, root, _counts(source))
            _read_swings(curve, root, source, names)
            _set_keys(curve, shares * KEY_SPAN, values, slopes / KEY_SPAN, slopes / KEY_SPAN)
    return names


def _remove_swings(owner: Any, names: Iterable[str]) -> None:
    for name in (name for name in names if name.startswith(_TERM)):
        owner.driver_remove(f'["{name}"]')
        del owner[name]


def remove_unread_swings(root: Any) -> None:
    """Remove the root's periodic terms that no driver reads any more."""
    while swings := [name for name in list(root.keys()) if name.startswith(_TERM)]:
        drivers: list[Any] = [
            curve.driver for owner in bpy.data.objects if owner.animation_data for curve in owner.animation_data.drivers
        ]
        read = {
            variable.targets[0].data_path
            for driver in drivers
            for variable in driver.variables
            if variable.targets[0].id == root
        }
        if not (unread := [name for name in swings if f'["{name}"]' not in read]):
            return
        _remove_swings(root, unread)


def _moving(law: Law) -> list[int]:
    """Return the inputs that a law's driver reads."""
    return [number for number, rate in enumerate(law.rates) if rate] or [0]


def _counts(law: Law) -> dict[str, str]:
    words = ("whole", "whole_turns"), ("part", "part_turn")
    return {of_input(word, number): of_input(name, number) for number in _moving(law) for word, name in words}


def _steady(law: Law) -> str:
    counts = ((law.rates[number], of_input("whole", number), of_input("part", number)) for number in _moving(law))
    return " + ".join(f"{float(rate)!r} * ({whole} + {part})" for rate, whole, part in counts)


def _periodic_sum(law: Law) -> str:
    return "".join(f"{gain:+.9g}*s{number}" for number, (gain, _) in enumerate(law.terms))


def _read_swings(curve: Any, root: Any, law: Law, names: Mapping[PeriodicTerm, str]) -> None:
    _add_inputs(curve, root, {f"s{number}": names[term] for number, (_, term) in enumerate(law.terms)})


def _set_keys(curve: Any, places: Floats, values: Floats, slopes_before: Floats, slopes_after: Floats) -> None:
    keys, thirds = curve.keyframe_points, np.diff(places) / 3
    keys.add(len(places))
    for name, choice in (("interpolation", "BEZIER"), ("handle_left_type", "FREE"), ("handle_right_type", "FREE")):
        number = keys[0].bl_rna.properties[name].enum_items[choice].value
        keys.foreach_set(name, np.full(len(places), number, np.int32))
    before, after = -np.append(thirds[-1], thirds), np.append(thirds, thirds[0])
    for name, reach, slopes in (
        ("co", 0, 0),
        ("handle_left", before, slopes_before),
        ("handle_right", after, slopes_after),
    ):
        points = np.stack([places + reach, values + reach * slopes], axis=1)
        keys.foreach_set(name, points.astype(np.float32).ravel())


def _drive(
    target: bpy.types.Object, path: str, index: int, expression: str, root: bpy.types.Object, inputs: Mapping[str, str]
) -> Any:
    if len(expression) > _LONGEST_EXPRESSION:
        raise GearwrightError(
            f"{target.name} depends on more than a driver can hold. Use fewer inputs or varying ratios."
        )
    target.driver_remove(path, index)
    curve: Any = target.driver_add(path, index)
    # A new driver's curve comes with a modifier or with keys, either of which would bend or round its value.
    for modifier in list(curve.modifiers):
        curve.modifiers.remove(modifier)
    curve.keyframe_points.clear()
    _add_inputs(curve, root, inputs)
    curve.driver.expression = expression
    return curve


def _add_inputs(curve: Any, owner: bpy.types.Object, inputs: Mapping[str, str]) -> None:
    for name, source in inputs.items():
        variable = curve.driver.variables.new()
        variable.name = name
        variable.targets[0].id, variable.targets[0].data_path = owner, f'["{source}"]'
