"""Helical gears on axes that pass each other. Both mesh with one thin rack between them, and so touch in a point."""

from dataclasses import dataclass
from math import copysign, cos, sin, tan
from typing import Any

from ...arrays import Floats
from ...cutters.involute import InvoluteTooth
from ...errors import Fault, figure
from ..common.mates import contact_faults
from ..common.nonparallel import NonparallelPairing, skew_mount
from ..common.remedies import distance_advice
from .form import CylindricalGear
from .keys import CylindricalBlank
from .spacing import Spacing

_FRICTION = 0.05


@dataclass(frozen=True)
class CrossedPairing(NonparallelPairing):
    driver: CylindricalGear
    driven: CylindricalGear

    free_shifts = True

    @property
    def counts(self) -> tuple[int, int]:
        return self.driver.blank.gear.teeth, self.driven.blank.gear.teeth

    @property
    def _measured(self) -> CylindricalBlank:
        """The gear along whose reference circle pitch and backlash are measured."""
        return self.driver.blank

    @property
    def pitch(self) -> float:
        return self._measured.pitch

    @property
    def _spacing(self) -> Spacing:
        return Spacing.of(self.driver.blank, self.driven.blank, self.pair)

    @property
    def _play(self) -> float:
        """The backlash in the normal section of the rack."""
        blanks = self.driver.blank, self.driven.blank
        apart = self._spacing.spread - sum(each.offset for each in blanks)
        thinning = sum(each.gear.backlash * cos(each.helix_angle) for each in blanks)
        return thinning + 2 * apart * tan(blanks[0].pressure_angle)

    @property
    def slack(self) -> float:
        return self.driver.tolerance + self.driven.tolerance + max(self._play, 0.0) / 4

    @property
    def _helix_sum(self) -> float:
        return self.driver.blank.helix_angle + self.driven.blank.helix_angle

    @property
    def upright_mount(self) -> Floats:
        return skew_mount(self._spacing.distance, self._helix_sum)

    def _path(self, on_faces: bool) -> float:
        """Return the length of the common normal along which both involutes work, and if asked both faces lie.

        It runs from the driver's reference cylinder, at 0, to the driven gear's.
        """
        angle, spread = self.driver.blank.pressure_angle, self._spacing.spread
        whole, ends = spread / sin(angle), []
        for gear, mate, start, sense in ((self.driver, self.driven, 0.0, 1), (self.driven, self.driver, whole, -1)):
            blank, cut = gear.blank, gear.cut
            assert isinstance(cut, InvoluteTooth)
            stretch = sin(blank.transverse_pressure_angle) / sin(angle)
            ends.append(sorted(start + sense * stretch * reach for reach in (cut.form, cut.top)))
            if on_faces:
                # The height on the gear's axis at which the normal crosses its reference cylinder, and its climb.
                height = spread / tan(angle) * cos(mate.blank.helix_angle) / sin(self._helix_sum)
                climb = -cos(angle) * sin(blank.helix_angle) or 1e-12
                ends.append(sorted(start + sense * (z * blank.face_width - height) / climb for z in (-0.5, 0.5)))
        return max(min(high for _, high in ends) - max(low for low, _ in ends), 0.0)

    @property
    def contact_ratio(self) -> float:
        blank = self.driver.blank
        return self._path(True) / (blank.pitch * cos(blank.helix_angle) * cos(blank.pressure_angle))

    @property
    def efficiencies(self) -> tuple[float, float]:
        """(1 − tan ρ tan β2) / (1 + tan ρ tan β1), with each helix counted in the hand of their sum."""
        friction = _FRICTION / cos(self.driver.blank.pressure_angle)
        one, other = (
            friction * tan(each.blank.helix_angle) * copysign(1, self._helix_sum) for each in (self.driver, self.driven)
        )
        return max(1 - other, 0.0) / (1 + one), max(1 - one, 0.0) / (1 + other)

    def figures(self) -> dict[str, Any]:
        blank = self._measured
        return {
            "center_distance": self._spacing.distance,
            "shaft_angle": self.pair.shaft_angle,
            "contact_ratio": self.contact_ratio,
            "backlash": self._play / cos(blank.helix_angle),
            "normal_backlash": self._play * cos(blank.pressure_angle),
        }

    def faults(self) -> list[Fault]:
        narrow = self._path(True) < 0.99 * self._path(False)
        remedy = "wider faces, or shifts that add up to 0" if narrow else "more teeth or a smaller pressure angle"
        faults = contact_faults(self.contact_ratio, remedy)
        if self._play < -(self.driver.tolerance + self.driven.tolerance) / 10:
            tight = Spacing.tight(self.driver.blank, self.driven.blank, self.pair).distance
            gears = [
                each.blank.gear for each in (self.driver, self.driven) if each.blank.gear.kind in ("spur", "helical")
            ]
            text = f"the teeth are {figure(-self._play)} mm too thick for this distance and will jam."
            faults.append(("negative_backlash", text, distance_advice(self.pair, tight, gears)))
        for gear, mate in ((self.driver, self.driven), (self.driven, self.driver)):
            if (depth := mate.cut.tooth.tip - self._spacing.spread) > gear.straight_depth + gear.tolerance:
                text = f"the tips of {mate.blank.name} reach {figure(depth - gear.straight_depth)} mm below the"
                remedy = f"Give {gear.blank.name} more clearance or a smaller cutter_tip_radius."
                faults.append(("tip_interference", f"{text} cut flanks of {gear.blank.name}. {remedy}"))
        return faults
