"""A worm on its wheel: the distance, the path of contact in the middle plane, and the losses."""

from dataclasses import dataclass
from math import atan, cos, degrees, pi, sin, tan
from typing import Any

from ...arrays import Floats
from ...errors import Fault, figure
from ...teeth.datum import Datum
from ...teeth.involute import Involute
from ..corners import CornerPairing, skew_mount
from ..mates import contact_faults
from .wheel import WormWheel
from .worm import Worm


@dataclass(frozen=True)
class WormPairing(CornerPairing):
    worm: Worm
    wheel: WormWheel

    @property
    def _worm_drives(self) -> bool:
        return self.pair.driver == self.worm.thread.blank.name

    @property
    def counts(self) -> tuple[int, int]:
        starts, teeth = self.worm.thread.starts, self.wheel.hobbing.teeth
        return (starts, teeth) if self._worm_drives else (teeth, starts)

    @property
    def pitch(self) -> float:
        return self.wheel.blank.pitch

    @property
    def distance(self) -> float:
        return self.pair.center_distance or self.wheel.hobbing.distance

    @property
    def _spread(self) -> float:
        """How much farther off the worm stands than the hob did."""
        return self.distance - self.wheel.hobbing.distance

    @property
    def _backlash(self) -> float:
        """Along the wheel's pitch circle, which is along the worm's axis."""
        thinning = self.worm.thread.blank.gear.backlash + self.wheel.blank.gear.backlash
        return thinning + 2 * self._spread * tan(self.wheel.hobbing.hob.pressure_angle)

    @property
    def slack(self) -> float:
        return self.worm.tolerance + self.wheel.tolerance + max(self._backlash, 0.0) / 4

    @property
    def upright_mount(self) -> Floats:
        return skew_mount(self.distance, self.worm.thread.hand * pi / 2)

    @property
    def _contact_ratio(self) -> float:
        """In the middle plane the worm is a rack. Contact ends at a tip, the base circle or an end of the worm."""
        blank, angle = self.wheel.blank, self.wheel.hobbing.hob.pressure_angle
        flank, end = Involute(Datum(1 / blank.radius), angle, 0.0), self.worm.length / 2 / cos(angle)
        depth = self.worm.cut.tooth.tip - blank.offset - self._spread
        lowest = max(-depth / sin(angle), flank.base_reach, -end)
        highest = min(flank.reach(self.wheel.throat_radius - blank.radius), end)
        return max(highest - lowest, 0.0) / (blank.pitch * cos(angle))

    @property
    def _friction_angle(self) -> float:
        return atan(self.pair.friction / cos(self.worm.thread.normal_angle))

    def figures(self) -> dict[str, Any]:
        lead, friction = self.worm.thread.lead_angle, self._friction_angle
        return {
            "center_distance": self.distance,
            "shaft_angle": 90.0,
            "lead_angle": degrees(lead),
            "contact_ratio": self._contact_ratio,
            "backlash": self._backlash,
            "friction": self.pair.friction,
            "efficiency": max(tan(lead) / tan(lead + friction), 0.0),
            "reverse_efficiency": max(tan(lead - friction) / tan(lead), 0.0),
            "self_locking": lead <= friction,
        }

    def faults(self) -> list[Fault]:
        faults = contact_faults(self._contact_ratio, "more teeth, a longer worm, or less shift or pressure angle")
        if abs(self._spread) > self.worm.tolerance + self.wheel.tolerance:
            remedy = f'Use center_distance = {figure(self.wheel.hobbing.distance)}, or shift = "auto" on the wheel.'
            if self._backlash < 0:
                faults.append(
                    ("negative_backlash", f"the teeth are too thick for this distance and will jam. {remedy}")
                )
            else:
                faults.append(("not_conjugate", f"the wheel fits the worm only where it was hobbed. {remedy}"))
        if not self._worm_drives and self.worm.thread.lead_angle <= self._friction_angle:
            faults.append(("self_locking", "friction keeps the wheel from turning the worm. Use more starts."))
        return faults
