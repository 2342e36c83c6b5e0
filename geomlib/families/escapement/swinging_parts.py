"""All that swings: the anchor, its arbor, and the pendulum's rod with its bob.

The anchor and the rod sit on the flat of the arbor. The bob is two discs, which a screw clamps to a slot in the rod.
Each part is drawn as it hangs, with −Y down.
"""

from cmath import rect
from dataclasses import dataclass, replace
from functools import cached_property
from math import asin, cos, pi

import numpy as np

from ...arrays import Floats
from ...bodies.body import Body
from ...bodies.companions import Companion, Site
from ...bodies.stock import body_from_stock
from ...curves.arcs import Arcs
from ...errors import GearwrightError, figure
from ...hardware.screws import SCREWS, Screw
from ...solids.contours import Bore
from ...solids.features import Prism, disc, hole
from ...transforms import spin, translation
from .kinds import FRONT
from .pendulum import MassMoments, bob_distance
from .sizes import EscapementSizes

# In g/cm³. Parts of no known material are taken to be of steel too.
STEEL_DENSITY = 7.85
# In mm: between the pendulum and the rest of the machine.
_PASSING = 2.0
# In arbor diameters: how far the arbor stands out beyond the anchor, for a bearing.
_JOURNAL = 1.5
# As a share of the pendulum's length: how far the bob slides each way.
_TRAVEL = 0.05
# The rod's width, in that of its slot, and the least radius of its boss, in half of that.
_ROD_WIDTH, _ROD_BOSS = 2.5, 1.2
# The thickest screw, as a share of the bob's diameter, and the millimetres by which it is longer than it must be.
_SCREW_OF_BOB, _THREAD_TO_SPARE = 1 / 15, 1.0
# The sine of the greatest angle at which a rod may be set on its arbor.
_MOST_LOPSIDED = 0.25
_MOST_ROUNDS = 50


@dataclass(frozen=True, eq=False, kw_only=True)
class Regulation:
    """A rod whose slot has its middle at `slot`, and the place on it that gives the bob the period."""

    slot: float
    distance: float
    # By this angle the rod is set on the arbor, so that the anchor is level when all hangs at rest.
    tilt: float


@dataclass(frozen=True, eq=False, kw_only=True)
class SwingingParts:
    sizes: EscapementSizes
    site: Site
    anchor: Body
    # Its flat faces up.
    arbor: Bore
    thickness: float

    @property
    def length(self) -> float:
        return self.sizes.pendulum_length

    @property
    def density(self) -> float:
        return self.site.density or STEEL_DENSITY

    @property
    def bob_radius(self) -> float:
        return self.sizes.bob_diameter / 2

    @property
    def bob_thickness(self) -> float:
        return self.sizes.keys.bob_thickness or self.thickness

    @property
    def grip(self) -> float:
        """The thickness of the rod with both discs."""
        return self.thickness + 2 * self.bob_thickness

    @cached_property
    def screw(self) -> Screw:
        """The thickest that suits the bob, of those that are sold long enough."""
        long = [
            screw for screw in SCREWS.values() if screw.cap_lengths[-1] >= self.grip + screw.hex_nut + _THREAD_TO_SPARE
        ]
        if not long:
            raise GearwrightError(
                f"{self.sizes.keys.place}: no screw is long enough for a bob {figure(self.grip)} mm thick. Use a "
                "smaller bob_thickness or face_width."
            )
        suitable = [screw for screw in long if screw.diameter <= _SCREW_OF_BOB * 2 * self.bob_radius]
        return suitable[-1] if suitable else long[0]

    @property
    def travel(self) -> float:
        return max(round(_TRAVEL * self.length), 1)

    @property
    def rod_width(self) -> float:
        return _ROD_WIDTH * self.screw.clearance_hole

    # The bodies.

    def rod(self, slot: float, tilt: float) -> Body:
        half, reach = self.rod_width / 2, self.screw.clearance_hole / 2
        boss = max(self.sizes.anchor.boss, _ROD_BOSS * half)
        end = -1j * (slot + self.travel)
        neck = rect(boss, -pi / 2 + asin(half / boss))
        round_boss = pi - asin(half / boss)
        points = [end - half, end - 1j * half, end + half, neck, 1j * boss, -neck.conjugate(), end - half]
        outline = Arcs(np.array(points), np.array([pi / 2, pi / 2, 0, round_boss, round_boss, 0]))
        start = -1j * (slot - self.travel)
        points = [end - reach, end - 1j * reach, end + reach, start + reach, start + 1j * reach, start - reach]
        opening = Arcs(np.array([*points, points[0]]), np.array([pi / 2, pi / 2, 0, pi / 2, pi / 2, 0]))
        through = -1.0, self.thickness + 1
        return body_from_stock(
            [
                Prism(outline, 0.0, self.thickness, adds=True, outlined=True),
                Prism(self.arbor.arcs().placed(rect(1, -tilt)), *through, fitted=True, outlined=True),
                Prism(opening, *through, fitted=True, outlined=True),
            ]
        )

    @cached_property
    def _bob_parts(self) -> list[Companion]:
        """With the middle of the bob at 0, and the rod from z = 0 up."""
        thickness, screw = self.bob_thickness, self.screw
        plate = Prism(disc(self.bob_radius), 0.0, thickness, adds=True, outlined=True)
        body = body_from_stock([plate, hole(screw.clearance_hole / 2, 0j, -1.0, thickness + 1)])
        sizes = f"Ø{figure(2 * self.bob_radius)} × {figure(thickness)}"
        bolt, nut = self.site.bolt(screw, self.grip)
        bob = Companion(
            role="bob",
            body=body,
            description=f"Half of the pendulum's bob, {sizes}",
            pose=translation(0.0, 0.0, -thickness),
            on_companion="pendulum",
        )
        return [
            bob,
            replace(bob, role="bob_2", pose=translation(0.0, 0.0, self.thickness)),
            replace(
                bob, role="bob_screw", body=bolt.body, description=bolt.description, is_bought=True, grips=("pendulum",)
            ),
            replace(
                bob,
                role="bob_nut",
                body=nut.body,
                description=nut.description,
                is_bought=True,
                pose=translation(0.0, 0.0, self.thickness + thickness),
                threads=("bob_screw",),
            ),
        ]

    @cached_property
    def _rod_height(self) -> float:
        """The z of the rod's lower face, at which the bob and its screw pass the rest of the machine."""
        ends = [
            part.pose[2, 3] + z for part in self._bob_parts for z in (part.body.envelope.low, part.body.envelope.high)
        ]
        if self.sizes.keys.pendulum_side == FRONT:
            return float(np.ceil(self.site.high + _PASSING - min(ends)))
        return float(np.floor(self.site.low - _PASSING - max(ends)))

    @cached_property
    def _arbor(self) -> Companion:
        journal = self.thickness / 2 + _JOURNAL * 2 * self.arbor.radius
        low = min(self._rod_height, -journal)
        high = max(self._rod_height + self.thickness, journal)
        sizes = f"Ø{figure(2 * self.arbor.radius)} × {figure(high - low)}"
        return Companion(
            role="arbor",
            body=body_from_stock([Prism(self.arbor.arcs(), low, high, adds=True)]),
            description=f"Steel shaft {sizes}, with a flat {figure(self.arbor.across_flats)} across",
            is_bought=True,
            is_arbor=True,
            pose=np.eye(4),
            on_companion="anchor",
        )

    # The masses.

    def _moments(self, part: Companion) -> MassMoments:
        return MassMoments.of(part.body.solid(), STEEL_DENSITY if part.is_bought else self.density)

    @cached_property
    def _head(self) -> MassMoments:
        return MassMoments.of(self.anchor.solid(), self.density) + self._moments(self._arbor)

    @cached_property
    def _bob(self) -> MassMoments:
        return sum(map(self._moments, self._bob_parts), MassMoments())

    def _rod_moments(self, regulation: Regulation) -> MassMoments:
        return MassMoments.of(self.rod(regulation.slot, regulation.tilt).solid(), self.density)

    def moments(self, regulation: Regulation) -> MassMoments:
        hanging = self._rod_moments(regulation) + self._bob.lowered(regulation.distance)
        return self._head + hanging.turned(rect(1, regulation.tilt))

    @property
    def shortest_distance(self) -> float:
        """That at which the bob, at the top of its slot, still leaves the rod's boss free."""
        return max(self.sizes.anchor.boss, self.rod_width) + self.bob_radius + self.travel

    def regulate(self) -> Regulation | None:
        """Find the place of the bob, or None if there is none."""
        if not (found := self._nearly_regulated()):
            return None
        # Only that part of the anchor's moment counts which lies along the rod.
        rest = self._head.turned(rect(1, -found.tilt)) + self._rod_moments(found)
        distance = bob_distance(rest, self._bob, self.length / cos(found.tilt))
        if distance is None or abs(distance - found.slot) > self.travel / 2:
            return None
        return replace(found, distance=distance)

    def _nearly_regulated(self) -> Regulation | None:
        """Return it with the bob in the middle of its slot. The rod's own mass grows with that, so this goes round."""
        found = Regulation(slot=self.length, distance=self.length, tilt=0.0)
        for _ in range(_MOST_ROUNDS):
            if found.slot < self.shortest_distance:
                return None
            moments = self.moments(found)
            lopsided = self._head.first.real / abs(moments.first - self._head.first)
            if moments.first.imag >= 0 or abs(lopsided) > _MOST_LOPSIDED:
                return None
            tilt = round(-asin(lopsided), 7) + 0.0
            slot = found.slot * self.length / moments.equivalent_length
            if abs(slot - found.slot) < self.travel / 1000:
                return Regulation(slot=round(slot, 1), distance=slot, tilt=tilt)
            found = Regulation(slot=slot, distance=slot, tilt=tilt)
        return None

    def on_anchor(self, regulation: Regulation, anchor_pose: Floats) -> list[Companion]:
        """Return the parts that ride on an anchor with this pose."""
        rod_pose = anchor_pose @ translation(0.0, 0.0, self._rod_height) @ spin(regulation.tilt)
        rod = Companion(
            role="pendulum",
            body=self.rod(regulation.slot, regulation.tilt),
            description=f"Pendulum rod, with the bob's middle {figure(regulation.distance, 1)} under the arbor",
            pose=rod_pose,
            on_companion="anchor",
        )
        bob_pose = rod_pose @ translation(0.0, -regulation.distance)
        bob = (replace(part, pose=bob_pose @ part.pose) for part in self._bob_parts)
        return [replace(self._arbor, pose=anchor_pose), rod, *bob]
