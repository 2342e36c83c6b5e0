"""Crank arms: plain plates on a shaft, which carry the pin of a linkage."""

from cmath import phase
from collections.abc import Mapping
from math import degrees

from ...bodies.blank import Blank
from ...design import Design, Pair
from ...design.keys import shown
from ...design.part_keys import PartKeys
from ...errors import figure
from ..common.family import Family
from ..common.mates import members, refuse_pairs
from ..common.pairing import Pairing
from .arm import cut_arm
from .kinds import ARM, ArmKeys


class Cranks(Family):
    kinds = (ARM,)

    def sizes(self, design: Design) -> Mapping[str, PartKeys]:
        """No gear takes a size from an arm. This is the first step, at which a pair with one is refused."""
        refuse_pairs(design, members(design, ArmKeys)[0], "a crank arm")
        return {}

    def cut(self, design: Design, earlier: Mapping[str, Blank]) -> dict[str, Blank]:
        arms = members(design, ArmKeys)[0]
        return {name: cut_arm(arm, _shaft(design, name), _sheet(design, arm, earlier)) for name, arm in arms.items()}

    def pairing(self, design: Design, pair: Pair, blanks: Mapping[str, Blank]) -> Pairing | None:
        return None

    def room_for_pin(self, host: PartKeys, point: complex) -> str | None:
        angle = degrees(phase(point))
        if isinstance(host, ArmKeys):
            return f"give {host.name} {_reaching(point, angle != host.arm_angle)}, a larger arm_width or a smaller bore"
        table = f'{{ kind = "crank_arm", on_shaft_of = {shown(host.name)}, {_reaching(point, angle != 0)} }}'
        return f"put it on a crank of its own: {table}"


def _reaching(point: complex, with_angle: bool) -> str:
    """Return the keys with which an arm ends at a point."""
    angle = f", arm_angle = {figure(degrees(phase(point)))}" if with_angle else ""
    return f"radius = {figure(abs(point))}{angle}"


def _shaft(design: Design, name: str) -> float:
    """Return the diameter of the thickest shaft that the design states for an arm's line."""
    line = next(line for line in design.shafts if name in line)
    bores = [design.gears[member].shaft_diameter for member in line if member in design.gears]
    return max(bores) or (design.frame and design.frame.shaft) or 0.0


def _sheet(design: Design, arm: ArmKeys, earlier: Mapping[str, Blank]) -> float | None:
    """A laser cuts it from the same sheet as the gear beside it."""
    host = earlier.get(arm.on_shaft_of or "")
    return host.dimensions.face_width if host and design.making.process == "laser" else None


FAMILY = Cranks()
