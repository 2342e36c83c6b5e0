"""The pedestals that hold the fixed pins of linkages, in a train that turns a corner."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product

import numpy as np

from ..arrays import Floats
from ..graphs import connected_groups
from ..machine.pins import PinLayer
from ..solids.features import hole
from ..transforms import translation
from .fitting import bolt_margin, screw_of
from .pedestals import Pedestal, has_room, leg_offsets
from .pivots import FixedPin
from .site import FrameSite, no_frame

# In mm: how much farther from its links than it must a pedestal may stand, and how far its leg may stand aside.
_STEPS = (*range(0, 20, 2), *range(20, 101, 5))
_ASIDES = (20.0, 35.0, 55.0)
# In diameters: how deep a pin stands in its pedestal.
_SEATED = 1.5


class PivotPedestals:
    """`depth` gives a length for the leg of a pedestal, while the base has no place yet."""

    def __init__(self, site: FrameSite, base: Floats, gap: float, depth: Callable[[Pedestal], float]) -> None:
        self._site, self._base, self._gap, self._depth = site, base, gap, depth
        self._screw = screw_of(site.frame)

    def holding(self, pivots: Sequence[FixedPin]) -> Iterator[Pedestal]:
        """Yield them from the lowest up. Each must be among the site's obstacles before the next is asked for."""
        by_name = {pivot.name: pivot for pivot in pivots}
        edges = [(one.name, other.name) for one, other in combinations(pivots, 2) if self._are_close(one, other)]
        groups = [[by_name[name] for name in group] for group in connected_groups(by_name, edges)]
        for group in sorted(groups, key=lambda group: float(group[0].axis[:3, 3] @ self._base[:3, 2])):
            yield self._hold(group)

    def _are_close(self, one: FixedPin, other: FixedPin) -> bool:
        """Say whether two pins stand side by side, and too close for a pedestal each."""
        distance = abs(one.stack.place - other.stack.place)
        apart = sum(max(pivot.boss, 2 * bolt_margin(self._screw)) + self._gap for pivot in (one, other))
        return one.stack.radius + other.stack.radius < distance < apart and bool((one.plane == other.plane).all())

    def _hold(self, group: Sequence[FixedPin]) -> Pedestal:
        """It stands on the side where it comes nearest to the links."""
        thickness = max(2 * bolt_margin(self._screw), *(_SEATED * pivot.stack.sizes.diameter for pivot in group))
        for step, side in product(_STEPS, (group[0].foot, -group[0].foot)):
            near = side * (max(side * pivot.nearest_seat(side) for pivot in group) + step)
            low, high = sorted((near, near + side * thickness))
            if not all(self._reaches(pivot, PinLayer(low, high, ""), side) for pivot in group):
                continue
            if pedestal := self._pedestal(group, low, thickness):
                for pivot in group:
                    self._site.pins[pivot.name] = pivot.held([PinLayer(low, high, pedestal.owner)])
                    pivot.claim(self._site, *self._site.pins[pivot.name].span)
                return pedestal
        raise no_frame(f"other parts leave no room for a pedestal under {group[0].name}", "Move that pin")

    def _reaches(self, pivot: FixedPin, seat: PinLayer, side: int) -> bool:
        """The layers have left room for its free end only if it comes from its own side."""
        span = pivot.held([seat]).span
        has_room_beyond = side == pivot.foot or pivot.is_free(self._site, -side, span[side < 0])
        return has_room_beyond and pivot.is_free(self._site, side, span[side > 0])

    def _pedestal(self, group: Sequence[FixedPin], low: float, thickness: float) -> Pedestal | None:
        """Return the first that has room, with its lower face at a height."""
        middle = complex(np.mean([pivot.stack.place for pivot in group]))
        radius = max(abs(pivot.stack.place - middle) + pivot.boss for pivot in group)
        mount = group[0].plane @ translation(middle.real, middle.imag, low)
        cuts = tuple(
            hole(pivot.stack.sizes.seat_radius, pivot.stack.place - middle, -1.0, thickness + 1) for pivot in group
        )
        names = {pivot.name for pivot in group}
        others = [volume for volume in self._site.obstacles if volume.owner not in names]
        for number, aside in enumerate(self._leg_places(mount, radius, thickness)):
            pedestal = Pedestal(group[0].name, mount, self._base, radius, thickness, self._screw, aside, cuts)
            disc, *rest = pedestal.volumes(self._depth(pedestal))
            if not (number or has_room(disc, others, self._gap)):
                return None
            if all(has_room(volume, others, self._gap) for volume in rest):
                return pedestal
        return None

    def _leg_places(self, mount: Floats, radius: float, thickness: float) -> Iterator[Floats]:
        """A pin often stands right over a shaft, and its leg must then pass that shaft's own pedestals."""
        yield from leg_offsets(mount, self._base, radius, thickness, radius)
        up, axis = self._base[:3, 2], mount[:3, 2]
        if abs(up @ axis) < 1e-6:
            yield from (sense * (radius + aside) * np.cross(up, axis) for aside in _ASIDES for sense in (1, -1))
