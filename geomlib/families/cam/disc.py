"""A disc cam with its follower's motion, its figures and its warnings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from math import degrees, inf, radians, tau
from typing import Any

import numpy as np

from ...arrays import Floats
from ...bodies.blank import Dimensions
from ...bodies.followers import Follower, LiftPlot
from ...cache import cached_attribute
from ...curves.diagrams import Spline
from ...design.part_keys import Posture
from ...errors import Advice, Fault, Notice, Remedy, figure, notices_of
from ..common.plates import DesignedWheel
from .geometry import Roller
from .kinds import CamKeys
from .limits import CamExtremes, Sizer

# The steps of a turn in which a roller's turning is summed up, and those of a plot.
_ROLLING_STEPS, _PLOT_STEPS = 1440, 720


@dataclass(frozen=True)
class Mirror:
    """A cam is worked out as one that turns counter-clockwise. One that does not is the mirror image of such a cam."""

    posture: Posture

    @property
    def is_clockwise(self) -> bool:
        return self.posture.sense < 0

    @property
    def hand(self) -> int:
        """−1 if left and right are swapped between the plane, in which the follower's keys count, and that cam."""
        return self.posture.sense * self.posture.facing

    def to_own(self, point: complex) -> complex:
        return point.conjugate() if self.is_clockwise else point

    def from_plane(self, point: complex) -> complex:
        return self.to_own(self.posture.heading * (point if self.posture.facing > 0 else point.conjugate()))


@dataclass(frozen=True, eq=False, kw_only=True)
class DiscCam(DesignedWheel):
    """Its `root` is its base radius."""

    cam: CamKeys
    sizer: Sizer
    mirror: Mirror

    @property
    def dimensions(self) -> Dimensions:
        return replace(super().dimensions, root_diameter=2 * self.root)

    @cached_property
    def extremes(self) -> CamExtremes:
        return self.sizer.extremes(self.root)

    def _in_diagram(self, angles: Floats) -> Floats:
        """Return the angles of its lift, for those by which it has turned counter-clockwise since rest."""
        return self.mirror.posture.sense * angles - radians(self.cam.delay)

    @cached_property
    def _lift_at_rest(self) -> float:
        return float(self.sizer.lift.at(self._in_diagram(np.zeros(1))).value[0])

    @property
    def _way(self) -> int:
        """The sign of the follower's coordinate, for a lift."""
        return self.sizer.geometry.turning * self.mirror.posture.sense or 1

    @cached_attribute
    def follower(self) -> Follower:
        geometry, keys = self.sizer.geometry, self.cam.follower
        point, away = geometry.stance(self.root, self._lift_at_rest)
        low, high = sorted(self._way * (lift - self._lift_at_rest) for lift in (0.0, self.sizer.lift.greatest))
        first, last = (self.mirror.to_own(point + 1j * away * along) for along in self._touched)
        return Follower(
            keys=replace(keys, name=self.cam.follower_name),
            facing=self.mirror.posture.facing,
            point=self.mirror.to_own(point),
            away=self.mirror.to_own(away),
            pivot=self.mirror.to_own(self.mirror.from_plane(complex(*keys.pivot))) if keys.pivot else None,
            touched=(first, last),
            travel=self._travel,
            stroke=(low, high),
            rolling_rate=self._rolling[0],
            rolling_gain=self._rolling_gain,
            plot=cache(self._plot),
        )

    def _travel(self, angles: Floats) -> tuple[Floats, Floats]:
        sense = self.mirror.posture.sense
        lift = self.sizer.lift.at(self._in_diagram(angles))
        return self._way * (lift.value - self._lift_at_rest), self._way * sense * lift.slope

    @cached_property
    def _touched(self) -> tuple[float, float]:
        """How far to the left of its point a flat face is touched, at least and at most."""
        geometry, lift = self.sizer.geometry, self.sizer.lift.survey
        if isinstance(geometry, Roller):
            return 0.0, 0.0
        point, normal = geometry.stance(self.root, 0.0)
        # A face that swings has its point right before its pivot.
        origin = self.mirror.from_plane(complex(*pivot)) if (pivot := self.cam.follower.pivot) else point
        normals = normal * np.exp(1j * geometry.turning * lift.value)
        along = ((geometry.contact(self.root, lift).points - origin) / normals).imag
        return float(along.min()), float(along.max())

    @cached_property
    def _rolling(self) -> tuple[float, Spline | None]:
        """The mean rate of a roller that does not slip, and what it adds to that. Its rate is 1 − |T| / r."""
        if not isinstance(geometry := self.sizer.geometry, Roller):
            return 0.0, None
        angles = np.linspace(0, tau, _ROLLING_STEPS, endpoint=False)
        lift = self.sizer.lift.at(angles - radians(self.cam.delay))
        rates = 1 - abs(geometry.pitch_tangents(self.root, lift)) / geometry.radius
        return float(rates.mean()), Spline(angles, rates - rates.mean())

    def _rolling_gain(self, angles: Floats) -> tuple[Floats, Floats]:
        sense, spline = self.mirror.posture.sense, self._rolling[1]
        assert spline
        gain = spline.at(np.mod(sense * angles, tau))
        swing, swing_slope = np.array(self._travel(angles)) * bool(self.sizer.geometry.turning)
        return sense * gain.area - swing, gain.value - swing_slope

    def _plot(self) -> LiftPlot:
        angles = np.linspace(0, tau, _PLOT_STEPS + 1)
        lift, unit = self.sizer.lift.at(angles), degrees(1) if self.sizer.geometry.turning else 1.0
        pressure_angles = self.sizer.geometry.contact(self.root, lift).pressure_angles
        return LiftPlot(
            angles=np.degrees(angles),
            lifts=unit * lift.value,
            speeds=unit * lift.slope,
            accelerations=unit * lift.bend,
            pressure_angles=np.degrees(pressure_angles),
        )

    def figures(self) -> dict[str, Any]:
        geometry, extremes, greatest = self.sizer.geometry, self.extremes, self.sizer.lift.greatest
        falling, rising = (round(degrees(angle), 9) + 0.0 for angle in extremes.pressure_angles)
        figures = {
            "follower": self.cam.follower_name,
            "turning": "clockwise" if self.mirror.is_clockwise else "counter-clockwise",
            "base_radius": self.root,
            "least_base_radius": self.sizer.least_base,
            "greatest_radius": float(abs(geometry.contact(self.root, self.sizer.lift.survey).points).max()),
            **({"swing": round(degrees(greatest), 9)} if geometry.turning else {"stroke": greatest}),
            "rising_pressure_angle": rising,
            "falling_pressure_angle": falling,
            "greatest_pressure_angle": max(abs(rising), abs(falling)),
            "least_curvature_radius": extremes.least_radius,
            "smoothed_by": self.sizer.lift.smoothed_by,
            "least_concave_radius": extremes.least_hollow if extremes.least_hollow < inf else None,
        }
        if isinstance(geometry, Roller):
            figures["roller_diameter"] = 2 * geometry.radius
            figures["pitch_curvature_radius"] = extremes.least_radius + geometry.radius
        else:
            figures["face_length"] = self._touched[1] - self._touched[0]
        if geometry.turning:
            figures["arm"] = self.follower.arm
        return super().figures() | {name: value for name, value in figures.items() if value is not None}

    def notices(self) -> list[Notice]:
        return notices_of(self.cam.name, self._faults())

    def _faults(self) -> Iterator[Fault]:
        sizer, extremes = self.sizer, self.extremes
        if not sizer.is_gentle(extremes):
            steepest, place = (figure(degrees(angle), 1) for angle in (extremes.steepest, extremes.steepest_at))
            cause = (
                f"the pressure angle is {steepest}° at {place}°. Above {figure(degrees(sizer.pressure_limit))}°, the "
                "follower is pushed hard to the side and may stick."
            )
            yield "cam_pressure_angle", cause, self._advice
        if not sizer.is_round(extremes):
            cause = (
                f"its radius of curvature is only {figure(extremes.least_radius, 3)} at "
                f"{figure(degrees(extremes.sharpest_at), 1)}°. Under {figure(sizer.curvature_limit, 3)}, that nose "
                "wears quickly."
            )
            yield "cam_curvature", cause, self._advice

    @cached_property
    def _advice(self) -> Advice:
        bases = filter(None, [self.sizer.better_base(self.root)])
        remedies = (Remedy.of(f"base_radius = {figure(base)}", "base_radius", base, self.cam.place) for base in bases)
        return Advice((tuple(remedies),), f"{self.sizer.gentler}.")
