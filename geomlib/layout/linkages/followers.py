"""A cam's follower in the plane of its linkage: where it stands, and how the cam moves it and its roller."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import tau

import numpy as np

from ...arrays import Floats
from ...bodies.followers import CamCurve, Follower
from ...kinematics.couplings import RatioVariation
from ...kinematics.laws import Law, PeriodicTerm
from ...linkages.drives import Drive
from ...linkages.layers import Span
from ...linkages.model import GROUND, Placement, Slide
from ...linkages.statics import BodyTorque, LinkLoad, SlideForce
from ...machine.assembly import AT_REST, Assembly
from ...transforms import apply, inverse

# A roller looks the same at every angle, so its curve may be this many times as coarse as a link's.
_COARSE_ROLLING = 1000.0


@dataclass(frozen=True, eq=False, kw_only=True)
class RidingFollower:
    """Its own points are those at rest. Turns count counter-clockwise in the plane."""

    cam: str
    own: Follower
    # The cam's pose at rest in the plane, and its angle since then.
    pose: Floats
    turned: Law
    # The heights of the cam's two faces, and the radius that it sweeps.
    faces: Span
    cam_radius: float

    @classmethod
    def of(cls, assembly: Assembly, cam: str, plane: Floats) -> "RidingFollower":
        part = assembly.parts[cam]
        blank = part.body.blank
        assert blank.follower
        pose = inverse(plane) @ assembly.rest_pose(cam)
        half = blank.dimensions.face_width / 2
        return cls(
            cam=cam,
            own=blank.follower,
            pose=pose,
            turned=replace(part.law, start=part.law.start - float(part.law.at(AT_REST)[0])),
            faces=(round(float(pose[2, 3]) - half, 9), round(float(pose[2, 3]) + half, 9)),
            cam_radius=blank.envelope.radius,
        )

    @property
    def name(self) -> str:
        return self.own.keys.name

    def in_plane(self, point: complex) -> complex:
        return complex(*apply(self.pose, np.array([point.real, point.imag, 0.0]))[:2].round(10))

    @cached_property
    def axis(self) -> complex:
        return self.in_plane(0j)

    @cached_property
    def point(self) -> complex:
        return self.in_plane(self.own.point)

    @cached_property
    def away(self) -> complex:
        way = self.in_plane(self.own.away) - self.axis
        return way / abs(way)

    @cached_property
    def pivot(self) -> complex | None:
        return None if self.own.pivot is None else self.in_plane(self.own.pivot)

    @property
    def origin(self) -> complex:
        return self.point if self.pivot is None else self.pivot

    @cached_property
    def heading(self) -> complex:
        """Its own X: the way in which it slides, or that from its pivot along its arm."""
        if self.pivot is None:
            return self.away
        if self.own.roller_radius:
            return (self.point - self.pivot) / abs(self.point - self.pivot)
        return 1j * self.away * (1 if ((self.axis - self.pivot) / self.away).imag > 0 else -1)

    @property
    def lifting(self) -> int:
        """The sign of its coordinate as it leaves the cam."""
        return 1 if self.pivot is None or (self.away / self.heading).imag > 0 else -1

    @property
    def _hand(self) -> int:
        """−1 if the cam points down, so that what is counter-clockwise for it is clockwise here."""
        return 1 if self.pose[2, 2] > 0 else -1

    @property
    def _sign(self) -> int:
        return 1 if self.pivot is None else self._hand

    @property
    def stroke(self) -> Span:
        low, high = sorted(self._sign * end for end in self.own.stroke)
        return low, high

    @cached_property
    def slide(self) -> Slide:
        """The joint of one that has no pivot."""
        point = self.point
        return Slide(
            name=self.name, guide=GROUND, slider=self.name, on_guide=point, on_slider=point, direction=self.away
        )

    @cached_property
    def law(self) -> Law:
        size = 1.0 if self.pivot is not None else self.stroke[1] - self.stroke[0]
        return self._law(0.0, self._sign * size, partial(_scaled, self.own.travel, 1 / size))

    @property
    def rolling(self) -> Law:
        """That of its roller, against itself."""
        gain = partial(_scaled, self.own.rolling_gain, 1 / _COARSE_ROLLING)
        return self._law(self._hand * self.own.rolling_rate, self._hand * _COARSE_ROLLING, gain)

    def _law(self, rate: float, gain: float, progress: CamCurve) -> Law:
        steady = self.turned.times(rate)
        return replace(steady, terms=(*steady.terms, (gain, PeriodicTerm(self.turned, RatioVariation(tau, progress)))))

    def placement(self, drive: Drive, angles: Floats) -> Placement:
        return self.placed_at(self._sign * self.own.travel(self.turned.at(drive.inputs(angles)))[0])

    def placed_at(self, travels: Floats) -> Placement:
        if self.pivot is None:
            return Placement(self.away * travels, np.ones(len(travels), np.complex128))
        return Placement.holding(self.pivot, np.full(len(travels), self.pivot), np.exp(1j * travels))

    @property
    def loads(self) -> tuple[LinkLoad, ...]:
        keys, arm = self.own.keys, self.own.arm
        if not (keys.force or keys.resistance):
            return ()
        if self.pivot is None:
            return (SlideForce(self.slide, -keys.force, keys.resistance),)
        return (BodyTorque(self.name, -self.lifting * keys.force * arm, keys.resistance * arm),)


def _scaled(progress: CamCurve, factor: float, angles: Floats) -> tuple[Floats, Floats]:
    values, slopes = progress(angles)
    return factor * values, factor * slopes
