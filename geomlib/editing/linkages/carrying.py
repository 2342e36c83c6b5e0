"""A linkage goes along when an edit moves or turns its gears. It keeps its lengths, and the branch of each loop."""

from cmath import phase
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from math import copysign, tau
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats
from ...design.tables import Tables, copied, gear_values
from ...design_files.names import change_references
from ...design_files.reading import read_design
from ...errors import GearwrightError
from ...families import kind_of
from ...kinematics.laws import Law
from ...layout.postures import plane_of
from ...linkages.drives import Drive
from ...linkages.model import Hinge, Linkage, MisfitError, MobilityError, Placement
from ...linkages.motion import follow
from ...machine.assembly import Assembly
from ...machine.linkages import PlacedLinkage
from ...solver import solve
from ...transforms import apply, inverse
from .elements import NOUNS, elements_of, gears_alone, linkage_tables
from .poses import LinkagePose, as_point, joints_by_kind, redrawn, with_changes, with_lengths

# In mm.
_CLOSE = 1e-6
# It takes the pins on gears from their old places, at θ = 0, to their new ones at a whole turn.
_CHANGE = Drive(source=Law.still(1), period=None, step=tau / 60, travel=(0.0, tau))


class _PinMove(NamedTuple):
    """The axis of a pin's gear and the pin itself, before and after."""

    axis: complex
    pin: complex
    new_axis: complex
    new_pin: complex

    def placement(self, long_way: bool, angles: Floats) -> Placement:
        """The pin swings round the axis."""
        shares = (angles / tau).clip(0, 1)
        arm, new_arm = self.pin - self.axis, self.new_pin - self.new_axis
        turn = phase(new_arm * arm.conjugate())
        turn -= copysign(tau, turn) if long_way and abs(turn) > _CLOSE else 0.0
        radii = abs(arm) + shares * (abs(new_arm) - abs(arm))
        places = self.axis + shares * (self.new_axis - self.axis) + radii * np.exp(1j * (phase(arm) + shares * turn))
        return Placement.holding(self.pin, places, np.ones(len(angles), np.complex128))


def carried_along(before: Assembly, tables: Tables, names: Mapping[str, str] | None = None) -> dict[str, Any]:
    """Return edited tables with the linkages of `before` brought to their gears. `names` are those that have changed.

    A key that the edit has set is left as it is, so it does no harm to call this twice.
    """
    if not before.linkages:
        return dict(tables)
    built = copied(before.design.tables)
    new_names = {name: name for name in (*before.parts, *before.added, *elements_of(built))} | dict(names or {})
    change_references(built, new_names.get)
    for section in ("gears", *NOUNS):
        built[section] = {new_names[name]: own for name, own in built.get(section, {}).items()}
    tables, arm_pins = _with_arm_ends(built, tables)
    if not names and gears_alone(tables) == gears_alone(before.design.tables):
        return tables
    try:
        after = solve(read_design({key: table for key, table in gears_alone(tables).items() if key != "frame"}))
    except GearwrightError:
        # The whole design is refused for the same reason.
        return tables
    moved = linkage_tables(built)
    for placed in before.linkages:
        if {new_names[name] for name in placed.motion.linkage.driven} <= {*after.parts, *after.added}:
            moved = _Carrier(before, after, placed, new_names).carried(moved, arm_pins)
    return with_changes(tables, built, moved)


def _with_arm_ends(built: Tables, tables: Tables) -> tuple[dict[str, Any], dict[str, complex]]:
    """Keep a crank arm and the pin at its end together, whichever was edited. Also return the pins that followed."""
    result, arm_pins = copied(tables), dict[str, complex]()
    for name, pin in result.get("pins", {}).items():
        old, arm = built["pins"].get(name), pin.get("on")
        if not (old and old.get("on") == arm and arm in built["gears"] and arm in result["gears"]):
            continue
        old_end, end = (arm_end(state, arm) for state in (built, result))
        if old_end is None or end is None or not is_same_point(old_end, complex(*old["at"])):
            continue
        if end != old_end and pin["at"] == old["at"]:
            pin["at"], arm_pins[name] = as_point(end), end
        elif end == old_end and pin["at"] != old["at"]:
            result["gears"][arm] |= kind_of(gear_values(result, arm)).reaching(complex(*pin["at"]))
    return result, arm_pins


def arm_end(tables: Tables, gear: str) -> complex | None:
    values = gear_values(tables, gear)
    return kind_of(values).pin_place(values)


def is_same_point(one: complex, other: complex) -> bool:
    """A pin that was typed to three decimals is at the end of its arm."""
    return abs(one - other) < 1e-3


def outermost_mount(assembly: Assembly, name: str) -> Floats:
    part = assembly.part(name)
    return outermost_mount(assembly, part.parent) if part.parent else part.mount


def plane_for(assembly: Assembly, gear: str) -> Floats:
    """Return the plane of a linkage whose first pin on a gear is on this one."""
    return plane_of(outermost_mount(assembly, assembly.design.followers.get(gear, gear)))


def in_plane(pose: Floats, point: complex) -> complex:
    return complex(*apply(pose, np.array([point.real, point.imag, 0.0]))[:2])


class _Carrier:
    """The linkage first moves as a whole, with the gear that has moved least. Then its joints take up the rest."""

    def __init__(self, before: Assembly, after: Assembly, placed: PlacedLinkage, names: Mapping[str, str]) -> None:
        self._before, self._after, self._placed, self._names = before, after, placed, names
        gears = [before.design.followers.get(name, name) for name in placed.motion.linkage.driven]
        moves = [outermost_mount(after, names[gear]) @ inverse(outermost_mount(before, gear)) for gear in gears]
        self._move = min(moves, key=lambda move: float(abs(move - np.eye(4)).sum()), default=np.eye(4))
        plane = plane_for(after, names[gears[0]]) if gears else placed.plane
        self._between_planes = inverse(plane) @ self._move @ placed.plane

    def carried(self, tables: dict[str, Any], arm_pins: Mapping[str, complex]) -> dict[str, Any]:
        pin_moves = self._pin_moves(arm_pins)
        are_turned = any(abs(move.new_pin - move.pin) > _CLOSE for move in pin_moves.values())
        if not are_turned and np.allclose(self._between_planes[:2], np.eye(4)[:2], rtol=0, atol=_CLOSE):
            return tables
        move = partial(in_plane, self._between_planes)
        pose = self._pose_after(pin_moves) if are_turned else None
        mapped = (pose or LinkagePose.of(self._placed.motion)).mapped(move, self._names)
        result = redrawn(with_lengths(tables, mapped) if are_turned and not pose else tables, mapped)
        self._turn_loads(result, move)
        return result

    def _pin_moves(self, arm_pins: Mapping[str, complex]) -> dict[str, _PinMove]:
        """Return them in the old plane, without the move of the whole."""
        moves, into_plane = {}, inverse(self._placed.plane)
        for name, pin in self._before.design.pins.items():
            if pin.on and pin.on in self._placed.motion.linkage.driven:
                old = into_plane @ self._before.rest_pose(pin.on)
                new = into_plane @ inverse(self._move) @ self._after.rest_pose(self._names[pin.on])
                moves[name] = _PinMove(
                    axis=in_plane(old, 0j),
                    pin=in_plane(old, pin.point),
                    new_axis=in_plane(new, 0j),
                    new_pin=in_plane(new, arm_pins.get(self._names[name], pin.point)),
                )
        return moves

    def _pose_after(self, moves: Mapping[str, _PinMove]) -> LinkagePose | None:
        """Return None if a dead point is in the way on both sides."""
        linkage, rest = self._placed.motion.linkage, LinkagePose.of(self._placed.motion)
        # The cams say where their followers stand.
        of_followers = [joint for name in self._placed.followers for joint in linkage.joints_of(name)[:1]]
        others = tuple(joint for joint in linkage.joints if joint not in of_followers)
        hinges, slides = joints_by_kind(Linkage(others, linkage.driven))
        # Each pin on a gear becomes a driven body of its own.
        joints = [
            Hinge(
                hinge.name,
                {hinge.name if body in linkage.driven else body: point for body, point in hinge.points.items()},
                rest.pins[hinge.name],
            )
            for hinge in hinges
        ]
        for long_way in (False, True):
            driven = {name: partial(move.placement, long_way) for name, move in moves.items()}
            with suppress(MisfitError, MobilityError):
                motion = follow(Linkage((*joints, *slides), driven), _CHANGE)
                if not motion.dead_end_in_travel:
                    return LinkagePose.of(motion, tau)
        return None

    def _turn_loads(self, tables: dict[str, Any], move: Callable[[complex], complex]) -> None:
        linkage = self._placed.motion.linkage
        for hinge in joints_by_kind(linkage)[0]:
            if "force" in (pin := tables["pins"].get(self._names[hinge.name], {})):
                pin["force"] = as_point(move(complex(*pin["force"])) - move(0j))
        is_upside_down = self._between_planes[2, 2] < 0
        for name in linkage.links if is_upside_down else ():
            if "torque" in (link := tables["links"].get(self._names[name], {})):
                link["torque"] = -link["torque"]
