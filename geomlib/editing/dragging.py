"""What a drag on each of a gear's handles means. A step only moves a picture; the design changes at the end."""

from abc import ABC, abstractmethod
from cmath import phase
from contextlib import suppress
from dataclasses import replace
from math import degrees, radians
from typing import Any

import numpy as np

from ..arrays import Floats
from ..design.keys import AUTO
from ..design.tables import copied, gear_values
from ..design_files.schema import applicable
from ..errors import GearwrightError, figure
from ..families import kind_of
from ..graphs import connected_groups
from ..machine.assembly import Assembly
from ..machine.parts import Part
from ..transforms import inverse, spin, translation
from .discs import discs_with_linkages, overlapping
from .mating import is_plain, teeth_alone
from .planets import with_following_teeth
from .pointing import Ray
from .rolling import rolls, with_roll
from .snapping import Ghost, module_of, pitch_radius
from .standing import held_in_place, solved, standing, tidy, ties


class Drag(ABC):
    """Rays and ghosts are in the assembly's frame. `start` is the value at which nothing changes."""

    start = 0.0

    def __init__(self, assembly: Assembly, gear: str, angle: float = 0.0) -> None:
        self.assembly, self.gear, self.part = assembly, gear, assembly.parts[gear]
        self.pose = assembly.poses(gear, np.array([angle]))[0]
        self.dimensions = self.part.body.blank.dimensions
        # The parts that a ghost takes along.
        self.moving = frozenset[str]()

    @property
    @abstractmethod
    def is_offered(self) -> bool: ...

    @abstractmethod
    def value(self, first: Ray, now: Ray, last: float, fine: bool) -> float:
        """Return the value for the mouse's way from `first`. The `last` one tells whole turns."""

    @abstractmethod
    def ghost(self, value: float) -> Ghost: ...

    @abstractmethod
    def tables(self, value: float) -> dict[str, Any]: ...

    def move(self, value: float) -> Floats:
        """Return the map that takes the `moving` parts to their new place."""
        return np.eye(4)

    def _with(self, key: str, value: float) -> dict[str, Any]:
        tables = copied(self.assembly.design.tables)
        tables["gears"][self.gear][key] = value
        return tables

    def _stepped(self, length: float, fine: bool) -> float:
        """Round a length to a power of ten that suits the teeth."""
        step = 10.0 ** (np.floor(np.log10(module_of(self.part.body) / 2) + 1e-9) - fine)
        return tidy(step * round(length / step))


def _turned(mount: Floats, first: Ray, now: Ray, last: float) -> float:
    angle = degrees(phase(now.round_axis(mount)) - phase(first.round_axis(mount)))
    return last + (angle - last + 180) % 360 - 180


class _Carrying(Drag):
    """A drag that takes other parts along, and may bring them into the way of the rest."""

    def _carry(self, moving: frozenset[str]) -> None:
        discs = discs_with_linkages(self.assembly, moving)
        self.moving, self._own, self._rest = moving, discs.among(moving), discs.among(moving, wanted=False)
        self._apart = ~overlapping(self._own, self._rest)

    def _moved(self, value: float, text: str) -> Ghost:
        move = self.move(value)
        hits = np.argwhere(overlapping(self._own.moved(move), self._rest) & self._apart)[:1].tolist()
        problem = "".join(
            f"{self._own.names[one]} would collide with {self._rest.names[other]}." for one, other in hits
        )
        return Ghost(self.part.body, move @ self.pose, text, problem)


class Rolling(_Carrying):
    def __init__(self, assembly: Assembly, gear: str, angle: float = 0.0) -> None:
        super().__init__(assembly, gear, angle)
        self._rolls = rolls(assembly, gear)
        if self._rolls:
            self._axis = assembly.parts[self._rolls[0].pivot].mount
            self._carry(self._rolls[0].moving)

    @property
    def is_offered(self) -> bool:
        return bool(self._rolls)

    def value(self, first: Ray, now: Ray, last: float, fine: bool) -> float:
        direction = self.assembly.design.pairs[self._rolls[0].pair].direction
        return tidy(round(direction + _turned(self._axis, first, now, last), int(fine)) - direction)

    def move(self, value: float) -> Floats:
        return self._axis @ spin(radians(value)) @ inverse(self._axis)

    def ghost(self, value: float) -> Ghost:
        return self._moved(value, f"{figure(value, 1)}° round {self._rolls[0].pivot}")

    def tables(self, value: float) -> dict[str, Any]:
        return with_roll(self.assembly, self._rolls[0], value)


class Sliding(_Carrying):
    def __init__(self, assembly: Assembly, gear: str, angle: float = 0.0) -> None:
        super().__init__(assembly, gear, angle)
        self._host = assembly.design.gears[gear].on_shaft_of or ""
        side = connected_groups([gear], [tie for tie in ties(assembly) if tie != (self._host, gear)])[0]
        self._is_free = bool(self._host) and self._host not in side and not self.part.parent
        if self._is_free:
            self.start = float((inverse(assembly.parts[self._host].mount) @ self.part.mount)[2, 3])
            self._carry(frozenset(side))

    @property
    def is_offered(self) -> bool:
        return self._is_free

    def value(self, first: Ray, now: Ray, last: float, fine: bool) -> float:
        return self._stepped(self.start + now.along_axis(self.pose) - first.along_axis(self.pose), fine)

    def move(self, value: float) -> Floats:
        return translation(*(self.pose[:3, 2] * (value - self.start)))

    def ghost(self, value: float) -> Ghost:
        return self._moved(value, f"{figure(value)} mm from {self._host}")

    def tables(self, value: float) -> dict[str, Any]:
        return held_in_place(self._with("shaft_offset", value), self._others(), self.moving)

    def _others(self) -> dict[str, Part]:
        return {name: part for name, part in standing(self.assembly).items() if name != self.gear}


class Widening(Drag):
    def __init__(self, assembly: Assembly, gear: str, angle: float = 0.0) -> None:
        super().__init__(assembly, gear, angle)
        self.start = self.dimensions.face_width

    @property
    def is_offered(self) -> bool:
        return bool(self.start) and "face_width" in applicable(gear_values(self.assembly.design.tables, self.gear))

    def value(self, first: Ray, now: Ray, last: float, fine: bool) -> float:
        width = self.start + 2 * (now.along_axis(self.pose) - first.along_axis(self.pose))
        return self._stepped(max(width, min(module_of(self.part.body), self.start)), fine)

    def ghost(self, value: float) -> Ghost:
        return Ghost(
            self.part.body, self.pose @ np.diag([1, 1, value / self.start, 1]), f"Face width {figure(value)} mm"
        )

    def tables(self, value: float) -> dict[str, Any]:
        return self._with("face_width", value)


class Resizing(Drag):
    def __init__(self, assembly: Assembly, gear: str, angle: float = 0.0) -> None:
        super().__init__(assembly, gear, angle)
        self.start, self._radius = self.dimensions.teeth or 1, abs(pitch_radius(self.part.body))
        self._away = np.zeros(3)
        # It stays in mesh with the gear that it hangs on.
        for roll in rolls(assembly, gear)[:1]:
            if roll.gear == gear and roll.in_plane and assembly.input not in roll.moving:
                pivot = assembly.parts[roll.pivot]
                way = self.part.mount[:3, 3] - pivot.mount[:3, 3]
                self._away = way / np.linalg.norm(way) * np.sign(pitch_radius(pivot.body))

    @property
    def is_offered(self) -> bool:
        values = gear_values(self.assembly.design.tables, self.gear)
        return self.part.joint.turns and "teeth" in values and not kind_of(values).few_teeth

    def value(self, first: Ray, now: Ray, last: float, fine: bool) -> float:
        grown = abs(now.round_axis(self.pose)) - abs(first.round_axis(self.pose))
        return min(max(round(self.start * (1 + grown / self._radius / (1 + 4 * fine))), 5), 2000)

    def ghost(self, value: float) -> Ghost:
        factor, text = value / self.start, f"{round(value)} teeth"
        pose = translation(*(self._away * self._radius * (factor - 1))) @ self.pose
        ghost = Ghost(self.part.body, pose @ np.diag([factor, factor, 1, 1]), text)
        if is_plain(self.assembly, self.gear):
            with suppress(GearwrightError):
                own = teeth_alone(self.assembly, self.gear) | {"teeth": round(value)}
                own |= (
                    {"shift": AUTO} if gear_values(self.assembly.design.tables, self.gear).get("shift") == AUTO else {}
                )
                return replace(ghost, body=solved({"gears": {"gear": own}}).parts["gear"].body, pose=pose)
        return ghost

    def tables(self, value: float) -> dict[str, Any]:
        tables, design = self._with("teeth", round(value)), self.assembly.design
        return dict(with_following_teeth(design, tables)) if design.carriers else tables


class Cranking(Drag):
    """Its value is the gear's own turn in degrees. The design stays as it is."""

    @property
    def is_offered(self) -> bool:
        return self.part.joint.turns and any(self.part.law.rates)

    def value(self, first: Ray, now: Ray, last: float, fine: bool) -> float:
        return _turned(self.pose, first, now, last)

    def ghost(self, value: float) -> Ghost:
        return Ghost(None, self.pose, f"{figure(value, 0)}°")

    def tables(self, value: float) -> dict[str, Any]:
        return dict(self.assembly.design.tables)

    def input_turn(self, value: float) -> tuple[int, float]:
        """Return the number of an input, and the angle in radians by which that must turn."""
        number, rate = next((number, rate) for number, rate in enumerate(self.part.law.rates) if rate)
        whole = self.assembly.speed(self.gear) if self.part.parent and not number else 0.0
        return number, radians(value) / (whole or float(rate))


DRAGS: dict[str, type[Drag]] = {
    "roll": Rolling,
    "slide": Sliding,
    "teeth": Resizing,
    "face_width": Widening,
    "crank": Cranking,
}
