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
from ...solids.contours import Bore, fastened_bore
from ...solids.gear_bases import Wheel
from ...transforms import spin, translation
from ..common.plates import DesignedWheel, OutlinedWheel
from . import motion
from .faults import notices_about
from .layout import EscapementLayout
from .outlines import anchor_outline
from .pendulum import SECONDS_A_DAY, period_for
from .sizes import EscapementSizes
from .swinging_parts import Regulation, SwingingParts


@dataclass(frozen=True, kw_only=True)
class WheelStance:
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

    sizes: EscapementSizes
    stance: WheelStance

    @property
    def layout(self) -> EscapementLayout:
        return self.sizes.layout

    @property
    def period(self) -> float:
        return self.sizes.period

    @property
    def _arbor(self) -> Bore:
        """Its flat faces up."""
        return replace(fastened_bore(self.sizes.arbor), key_angle=pi / 2)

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
        form = self.sizes.anchor
        plate = OutlinedWheel(
            outline=self.stance.placed(anchor_outline(self.layout, form)).placed(1j / self.stance.up),
            root=(form.boss + self._arbor.radius) / 2,
            face_width=self.face_width,
            base=Wheel((), self._arbor),
            scale=self.scale,
            mesh_tolerance=self.tolerance,
        )
        return Body(plate)

    def companions(self, site: Site) -> CompanionSet:
        stance = self.stance
        swinging = SwingingParts(
            sizes=self.sizes,
            site=site,
            anchor=self._anchor,
            arbor=self._arbor,
            thickness=self.face_width,
        )
        if not (regulation := swinging.regulate()):
            raise self._unregulated()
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

    def _unregulated(self) -> GearwrightError:
        return GearwrightError(
            f"{self.sizes.keys.place}: no place of the bob gives a period of {figure(self.period, 3)} s. Use a longer "
            "period, a smaller wheel or another bob_diameter."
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
            "pendulum_reach": regulation.distance + swinging.bob_radius,
            "pendulum_mass": moments.mass,
            "pendulum_density": swinging.density,
            "shortest_period": period_at(to_middle - swinging.travel),
            "longest_period": period_at(to_middle + swinging.travel),
            "seconds_a_day_per_mm": SECONDS_A_DAY * (period_at(0.5) - period_at(-0.5)) / self.period,
        }

    def _turn_times(self, site: Site) -> dict[str, float]:
        """Return the seconds in which each part of its train turns once."""
        own = self.seconds_a_turn
        return {name: own / abs(neighbour.rate) for name, neighbour in site.neighbours.items() if neighbour.rate}

    def notices(self) -> list[Notice]:
        return list(self._notices)

    @cached_property
    def _notices(self) -> list[Notice]:
        return notices_about(self.sizes)
