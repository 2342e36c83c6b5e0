"""Carriers as parts."""

from dataclasses import dataclass
from typing import Any

from ...brep.boundary import Face
from ...brep.carriers import cage_faces, plate_faces
from ...errors import Notice
from ...families.common.protocol import Envelope
from ...solids.cage import Cage
from ...solids.carrier import Plate
from ...solids.solid import Solid

# In modules: between a pin and its planet's bore.
PIN_PLAY = 0.1


@dataclass(frozen=True)
class CarrierForm:
    body: Plate | Cage
    tolerance: float
    gap: float
    heading = None
    structure = None
    repeat = None
    # Few, beside the teeth of its gears.
    vertex_count = 0

    @property
    def envelope(self) -> Envelope:
        return Envelope(self.body.radius, self.body.bottom, self.body.high, self.gap)

    def solid(self, fine: bool = False) -> Solid:
        return self.body.solid(self.tolerance)

    def faces(self) -> list[Face]:
        body = self.body
        return plate_faces(body, self.tolerance) if isinstance(body, Plate) else cage_faces(body, self.tolerance)

    def figures(self) -> dict[str, Any]:
        return {}

    def notices(self) -> list[Notice]:
        return []


def pin_radius(bores: list[float], module: float, tolerance: float) -> float:
    """Return the radius of a pin through all these bores, or 0 if one is too small."""
    radius = min(bores, default=0.0) / 2 - PIN_PLAY * module
    return radius if radius > 2 * tolerance else 0.0
