"""An escape wheel with its motion, the parts that it brings, and its figures."""

from cmath import phase, rect
from dataclasses import dataclass, replace
from functools import cached_property
from math import pi
from typing import Any

from ...bodies.blank import Dimensions
from ...bodies.body import Body
from ...bodies.companions import Companion, CompanionSet, Site
from ...cache import cached_attribute
from ...curves.arcs import Arcs
from ...errors import GearwrightError, Notice, figure
from ...kinematics.couplings import RatioVariation
from ...solids.contours import Bore
from ...solids.gear_bases import Wheel
from ...transforms import spin, translation
from ..common.plates import DesignedWheel, OutlinedWheel
from . import motion
from .kinds import EscapeKeys
from .layout import EscapementLayout
from .pendulum import SECONDS_A_DAY, length_for, period_for
from .swinging_parts import Regulation, SwingingParts


@dataclass(frozen=True, kw_only=True)
class Stance:
    """How the layout lies in the wheel's own frame. That of a wheel that turns counter-clockwise is mirrored."""

    # +1 for counter-clockwise.
    sense: int
    # Unit directions.
    up: complex
    to_anchor: complex

    def placed(self, outline: Arcs) -> Arcs:
        upright = outline.mirrored().placed(-1).reversed() if self.sense > 0 else outline
        return upright.placed(self.to_anchor / 1j)


@dataclass(frozen=True, eq=False, kw_only=True)
class EscapeWheel(DesignedWheel):
    """At rest the pendulum is at the end of its swing, and a tooth lies on the entry pallet."""

    escape: EscapeKeys
    layout: EscapementLayout
    stance: Stance
    period: float
    # As it stands in the layout, with the radius of its boss and the bore in that.
    anchor_outline: Arcs
    boss: float
    arbor: Bore
    own_notices: tuple[Notice, ...]

    @property
    def dimensions(self) -> Dimensions:
        return replace(super().dimensions, root_diameter=2 * self.root, tip_diameter=2 * self.layout.radius)

    @property
    def seconds_a_turn(self) -> float:
        return self.layout.teeth * self.period

    @cached_attribute
    def pacing(self) -> RatioVariation:
        return motion.pacing(self.layout, self.stance.sense)

    @cached_property
    def _swing(self) -> RatioVariation:
        return motion.swing(self.layout, self.stance.sense)

    @cached_property
    def _anchor(self) -> Body:
        """As it hangs in the middle of its swing, with −Y down."""
        plate = OutlinedWheel(
            outline=self.stance.placed(self.anchor_outline).placed(1j / self.stance.up),
            root=(self.boss + self.arbor.radius) / 2,
            face_width=self.face_width,
            base=Wheel((), self.arbor),
            scale=self.scale,
            mesh_tolerance=self.tolerance,
        )
        return Body(plate)

    def companions(self, site: Site) -> CompanionSet:
        stance = self.stance
        swinging = SwingingParts(
            keys=self.escape,
            site=site,
            anchor=self._anchor,
            arbor=self.arbor,
            boss=self.boss,
            thickness=self.face_width,
            length=length_for(self.period),
        )
        if not (regulation := swinging.regulate()):
            raise self._too_short()
        pivot = abs(self.layout.pivot) * stance.to_anchor
        angle = phase(stance.up * rect(1, -pi / 2 - stance.sense * self.layout.amplitude))
        anchor = Companion(
            role="anchor",
            body=self._anchor,
            description=f"Anchor over {figure(self.layout.span)} teeth",
            pose=translation(pivot.real, pivot.imag) @ spin(angle),
            swing=self._swing,
            engages=True,
            keeps_time=True,
        )
        return CompanionSet(
            parts=[anchor, *swinging.on_anchor(regulation, anchor.pose)],
            figures=self._pendulum_figures(swinging, regulation) | {"turn_times": self._turn_times(site)},
        )

    def _too_short(self) -> GearwrightError:
        return GearwrightError(
            f"{self.escape.place}: no place of the bob gives a period as short as {figure(self.period, 3)} s, as the "
            "anchor and the bob are too large for it. Use a longer period, a smaller wheel or another bob_diameter."
        )

    def _pendulum_figures(self, swinging: SwingingParts, regulation: Regulation) -> dict[str, Any]:
        def period_at(shift: float) -> float:
            moved = replace(regulation, distance=regulation.distance + shift)
            return period_for(swinging.moments(moved).equivalent_length)

        moments = swinging.moments(regulation)
        to_middle = regulation.slot - regulation.distance
        return {
            "pendulum_length": round(moments.equivalent_length, 4),
            "bob_distance": regulation.distance,
            "bob_diameter": 2 * swinging.bob_radius,
            "pendulum_reach": regulation.distance + swinging.bob_radius,
            "pendulum_mass": moments.mass,
            "pendulum_density": swinging.density,
            "period_range": [period_at(to_middle - swinging.travel), period_at(to_middle + swinging.travel)],
            "seconds_a_day_per_mm": SECONDS_A_DAY * (period_at(0.5) - period_at(-0.5)) / self.period,
        }

    def _turn_times(self, site: Site) -> dict[str, float]:
        """Return the seconds in which each part of its train turns once."""
        own = self.seconds_a_turn
        return {name: own / abs(neighbour.rate) for name, neighbour in site.neighbours.items() if neighbour.rate}

    def notices(self) -> list[Notice]:
        return list(self.own_notices)
