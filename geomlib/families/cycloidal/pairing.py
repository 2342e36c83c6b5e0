"""A disc in its ring of pins, and on its output pins."""

from dataclasses import dataclass
from math import cos, pi, tau
from typing import Any

import numpy as np

from ...arrays import Floats, arange
from ...bodies.blank import Blank
from ...rating.pins import PinContact
from ..common.pairing import PhaseRule, ToothContact
from ..common.parallel import ParallelPairing
from .blanks import Disc, OutputPins, PinCircle, PinRing
from .free_pins import FreePinRing

# The places within one spacing at which the pins' levers are compared.
_PIN_PLACES = 65


@dataclass(frozen=True)
class DiscPairing(ParallelPairing):
    disc: Disc

    @property
    def _lobes_and_pins(self) -> tuple[int, int]:
        return self.disc.spec.gear.teeth, self.disc.trochoid.pins

    @property
    def counts(self) -> tuple[int, int]:
        lobes, pins = self._lobes_and_pins
        return (lobes, -pins) if self.driver is self.disc else (-pins, lobes)

    @property
    def pitch(self) -> float:
        return self.disc.spec.pitch

    @property
    def distance(self) -> float:
        return self.disc.trochoid.eccentricity

    @property
    def contact(self) -> ToothContact:
        """Without play, half the pins bear."""
        return ToothContact(ratio=self._lobes_and_pins[1] / 2)

    def levers(self, turns: Floats) -> Floats:
        """Each pin pushes toward the pitch point. The longest lever counts, at the angle where that is least."""
        path = self.disc.trochoid
        angles = tau / path.pins * (arange(path.pins)[:, None] + np.linspace(0.0, 1.0, _PIN_PLACES))
        pins = path.radius * np.exp(1j * angles)
        sines = pins.imag / abs(pins - path.eccentricity * path.pins)
        pitch_radius = path.eccentricity * abs(self.counts[1])
        return np.full((2, len(turns)), pitch_radius * sines.max(axis=0).min())

    def figures(self) -> dict[str, Any]:
        return {"center_distance": self.distance, "contact_ratio": self.contact.ratio, "backlash": self.backlash}

    @property
    def _mate(self) -> tuple[str, Blank]:
        return (self.pair.driven, self.driven) if self.driver is self.disc else (self.pair.driver, self.driver)

    @property
    def pin_contact(self) -> PinContact:
        """Each pin pushes toward the pitch point, in proportion to its lever about the disc's centre."""
        name, ring = self._mate
        path, width = self.disc.trochoid, self.disc.spec.face_width
        is_free = isinstance(ring, FreePinRing)
        assert isinstance(ring, FreePinRing | PinRing)
        radius = ring.pins.size if is_free else ring.tooth.tip
        shortening = path.eccentricity * path.pins / path.radius
        angles = np.linspace(0, pi, 181)
        stretch = np.sqrt(1 + shortening**2 - 2 * shortening * np.cos(angles))
        # Of the way of the pins' centres. It is positive round the lobes.
        bend = (1 + path.pins * shortening**2 - shortening * (path.pins + 1) * np.cos(angles)) / (
            path.radius * stretch**3
        )
        return PinContact(
            part=name,
            radius=radius,
            width=width,
            shares=4 * np.sin(angles) / (shortening * path.pins * stretch),
            curvatures=1 / radius + bend / (1 - radius * bend),
            overhang=ring.spec.face_width + ring.play - width / 2 if is_free else 0.0,
        )


@dataclass(frozen=True)
class OutputPairing(DiscPairing):
    """The pins turn as the disc does."""

    pins: PinCircle

    @property
    def _lobes_and_pins(self) -> tuple[int, int]:
        return self.pins.number, self.pins.number

    @property
    def pitch(self) -> float:
        return tau * self.pins.radius / self.pins.number

    @property
    def pin_contact(self) -> PinContact:
        """The pins on one side bear, each by the sine of its angle from the line of centres."""
        name, plate = self._mate
        assert isinstance(plate, OutputPins) and self.disc.openings
        width = self.disc.spec.face_width
        return PinContact(
            part=name,
            radius=self.pins.size,
            width=width,
            shares=np.array([4 / self.pins.number]),
            curvatures=np.array([1 / self.pins.size - 1 / self.disc.openings.size]),
            overhang=plate.length - width / 2,
        )

    def levers(self, turns: Floats) -> Floats:
        """One of the pins is always within half their spacing of standing square to the line of centres."""
        return np.full((2, len(turns)), self.pins.radius * cos(pi / self.pins.number))

    def phase_rule(self, relative: Floats) -> PhaseRule:
        return PhaseRule(self.counts[0] / tau, self.counts[1] / tau, 0.0)
