"""The wall on one side of a train on parallel axes: one plate with pockets, or two flat plates with holes."""

from dataclasses import dataclass, field, replace

from ..curves.arcs import Arcs
from ..errors import figure
from ..hardware.bearings import Bearing
from ..machine.hardware import made, sheet
from ..machine.pins import PinLayer
from ..solids.features import Prism, hole
from .shafts import relief_radius
from .site import FrameSite, upright

# Behind a bearing: the recess that frees its inner ring, and the plate that is left under that.
RELIEF, FLOOR = 0.5, 1.0
_ROUNDING = 1e-6


@dataclass(eq=False)
class FrameWall:
    """It stands on a `side`, −1 or +1, with its `outer` face at a height of the assembly. Depths count from that.

    If it `is_flat`, it is two plates of the thickness `plate`. One has a bearing's seat, and the other keeps it there.
    """

    side: int
    outer: float
    plate: float
    is_flat: bool
    # By their places in the assembly.
    cuts: list[Prism] = field(default_factory=list)
    # Its plates, once they are added.
    layers: list[PinLayer] = field(default_factory=list)

    @property
    def thickness(self) -> float:
        return self.plate * (2 if self.is_flat else 1)

    def at(self, depth: float) -> float:
        return self.outer - self.side * depth

    @property
    def inner(self) -> float:
        return self.at(self.thickness)

    def floor(self, width: float) -> float:
        """Return the depth at which a pocket that opens inward ends."""
        return self.plate if self.is_flat else self.plate - width

    def standing_out(self, width: float) -> float:
        return max(self.floor(width) + width - self.thickness, 0.0)

    def drill(self, radius: float, centre: complex) -> None:
        self.cuts.append(hole(radius, centre, -1.0, self.thickness + 1))

    def add_seat(self, bearing: Bearing, centre: complex, is_open: bool, opens_outward: bool = False) -> float:
        """Cut a bearing's pocket, and return the height of the bearing's lower face. A shaft passes if it `is_open`."""
        floor, beyond = self.floor(bearing.width), self.thickness + 1
        relief = relief_radius(bearing)
        depths = [(floor, beyond), (-1.0 if is_open or self.is_flat else floor - RELIEF, beyond)]
        faces = floor, floor + bearing.width
        if opens_outward:
            depths = [(self.thickness - far, self.thickness - near) for near, far in depths]
            faces = self.thickness - faces[0], self.thickness - faces[1]
        self.cuts += [
            hole(radius, centre, *ends) for radius, ends in zip((bearing.outside / 2, relief), depths, strict=True)
        ]
        return min(map(self.at, faces))

    def add_to(self, site: FrameSite, name: str, outline: Arcs) -> str:
        """Add its plates, and return the name of the inner one."""
        added = ""
        for start in (0.0, self.plate) if self.is_flat else (0.0,):
            own = f"{name}_keeper" if self.is_flat and not start else name
            features = [sheet(outline, self.plate), *self._cuts_from(start)]
            if self.side > 0:
                # The upper plates lie with their Y the other way.
                features = [replace(feature, outline=feature.outline.mirrored().reversed()) for feature in features]
            label = f"{own.replace('_', ' ').capitalize()}, {figure(self.plate)} thick"
            added = site.add(own, made(features, label), upright(0j, self.at(start), -self.side))
            low, high = sorted((self.at(start), self.at(start + self.plate)))
            self.layers.append(PinLayer(low, high, added))
        return added

    def _cuts_from(self, start: float) -> list[Prism]:
        """Return the cuts in the plate that starts at a depth. A hole that a wider one takes in is left out."""
        cuts = []
        for cut in self.cuts:
            low, high = cut.low - start, cut.high - start
            if low < self.plate - _ROUNDING and high > _ROUNDING:
                low = low if low > _ROUNDING else -1.0
                high = high if high < self.plate - _ROUNDING else self.plate + 1
                cuts.append(replace(cut, low=low, high=high, outlined=low < 0 and high > self.plate))
        return [cut for cut in cuts if not any(_takes_in(other, cut) for other in cuts if other is not cut)]


def _takes_in(wide: Prism, narrow: Prism) -> bool:
    centre = wide.outline.points[:-1].mean()
    within = abs(narrow.outline.points - centre).max() < 0.99 * abs(wide.outline.points - centre).min()
    return bool(within and wide.outline.sweeps.all()) and wide.low <= narrow.low and wide.high >= narrow.high
