"""A ratchet as it was sized: its pawl with the spring and the post, and its feed.

Directions and points are those of a wheel that locks counter-clockwise, until they are `handed`.
"""

from cmath import phase, rect
from dataclasses import dataclass
from functools import cached_property
from math import asin, degrees, radians
from typing import Any

from ...arrays import Floats
from ...bodies.body import Body
from ...bodies.stock import body_from_stock
from ...curves.arcs import Arcs
from ...solids.features import Prism, hole
from ...transforms import spin, translation
from .kinds import CLOCKWISE, COUNTER_CLOCKWISE, RatchetKeys
from .motion import Feed
from .pawl import PawlShape
from .spring import PLAY, TorsionSpring
from .teeth import PawlPath

# The radius of the pawl round its pin, in the pin's diameters. It is more than that of a head or a nut.
BOSS = 1.25
# From the pivot to the post, in those radii.
_TO_POST = 2.2


@dataclass(frozen=True, eq=False, kw_only=True)
class RatchetMechanism:
    keys: RatchetKeys
    pawl: PawlShape
    # The diameter of the pivot pin and of the post.
    pin: float
    thickness: float
    feed: Feed | None

    @property
    def path(self) -> PawlPath:
        return self.pawl.path

    @property
    def pivot_distance(self) -> float:
        return abs(self.path.pivot)

    @property
    def post_angle(self) -> float:
        """The post is as far from the axis as the pivot, and so far beyond it. Without a spring there is none."""
        return 2 * asin(_TO_POST * self.pawl.boss / 2 / self.pivot_distance) if self.keys.pawl.spring else 0.0

    @property
    def span(self) -> tuple[float, float]:
        """The angles from the pivot's direction between which a pawl and its post lie."""
        beside = asin(self.pawl.boss / self.pivot_distance)
        return -phase(self.path.pivot) - beside / 2, self.post_angle + beside

    def handed(self, outline: Arcs) -> Arcs:
        return outline if self.keys.locked_sense > 0 else outline.mirrored().reversed()

    def handed_point(self, point: complex) -> complex:
        return point if self.keys.locked_sense > 0 else point.conjugate()

    def pose(self, point: complex, angle: float, height: float = 0.0) -> Floats:
        """Return it in the wheel's own frame."""
        own = self.handed_point(point)
        return translation(own.real, own.imag, height) @ spin(self.keys.locked_sense * angle)

    def direction_of(self, degrees_in_plane: float) -> float:
        """Return a direction that the design measures from +X."""
        way = rect(1, radians(degrees_in_plane))
        if posture := self.keys.posture:
            way = posture.heading * (way if posture.facing > 0 else way.conjugate())
        return phase(self.handed_point(way))

    def in_plane(self, point: complex) -> complex:
        """Return where a point lies from the axis at rest, as the design measures it."""
        own = self.handed_point(point)
        if not (posture := self.keys.posture):
            return own
        return own / posture.heading if posture.facing > 0 else (own / posture.heading).conjugate()

    def travel_at(self, direction: float) -> float:
        """Return the wheel's travel at rest under a pawl whose pivot lies in that direction."""
        return self.path.overrun + (direction - phase(self.path.pivot)) % self.path.teeth.pitch

    def nearest_direction(self, direction: float, travel: float) -> float:
        """Return the one of a pivot under which the wheel has that travel at rest."""
        pitch = self.path.teeth.pitch
        return direction + (travel - self.travel_at(direction) + pitch / 2) % pitch - pitch / 2

    @cached_property
    def spring(self) -> TorsionSpring | None:
        if not self.keys.pawl.spring:
            return None
        post = self.path.pivot * (rect(1, self.post_angle) - 1) * rect(1, -self.path.greatest_lift)
        return TorsionSpring(pin=self.pin, peg=self.pawl.arm_point, peg_depth=self.thickness / 2, post=post)

    def pawl_body(self, pin_hole: float) -> Body:
        """Its pivot is at 0, and its middle at z = 0."""
        half = self.thickness / 2
        holes = [(pin_hole, 0j)]
        if spring := self.spring:
            holes.append((spring.wire / 2 + PLAY, self.handed_point(spring.peg)))
        plate = Prism(self.handed(self.pawl.outline), -half, half, adds=True, outlined=True)
        return body_from_stock([plate, *(hole(radius, centre, -half - 1, half + 1) for radius, centre in holes)])

    def figures(self) -> dict[str, Any]:
        path, teeth = self.path, self.path.teeth
        figures = {
            "tip_diameter": 2 * teeth.tip_radius,
            "root_diameter": 2 * teeth.root_radius,
            "tooth_depth": teeth.depth,
            "rake_angle": degrees(teeth.face_angle),
            "tip_angle": degrees(teeth.tip_angle),
            "locks": COUNTER_CLOCKWISE if self.keys.locked_sense > 0 else CLOCKWISE,
            "pawl_length": path.length,
            "pivot_distance": self.pivot_distance,
            "pawl_pin": self.pin,
            "nose_angle": degrees(self.pawl.nose_angle),
            "pawl_lift": degrees(path.greatest_lift),
            "run_back": degrees(path.overrun),
        }
        if feed := self.feed:
            figures["lever_swing"] = degrees(feed.swing)
            figures["feed"] = feed.teeth
            figures["loaded_feed"] = feed.loaded_teeth
            figures["step_angle"] = degrees(feed.step)
            figures["lost_swing"] = degrees(feed.lost)
        return figures
