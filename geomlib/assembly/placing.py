"""Where each part is mounted.

Gears that mesh on parallel axes are centred on one plane and form a level. A gear on another's shaft takes its
whole level along the axis, far enough that no two levels on that shaft overlap.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import GearwrightError, figure
from ..families.common.protocol import Form
from ..transforms import inverse, translation
from .axial_spacing import clear_corners
from .graph import groups, walk
from .links import Link, MeshLink, ShaftLink


@dataclass(eq=False)
class _Level:
    low: float
    high: float
    gap: float
    height: float | None = None

    def stack(self, others: Sequence["_Level"], beside: float, upward: bool) -> None:
        """Go to the nearest free height above or below `beside`."""
        height = beside
        placed = [(each.height, each) for each in others if each.height is not None]
        for at, other in sorted(placed, key=lambda each: each[0], reverse=not upward):
            gap = max(self.gap, other.gap)
            under, over = at + other.low - gap - self.high, at + other.high + gap - self.low
            if under < height < over:
                height = over if upward else under
        self.height = height


def place_parts(
    forms: Mapping[str, Form], links: Sequence[Link], order: Sequence[str], travels: Mapping[str, float]
) -> dict[str, Floats]:
    """Return each mount. The first of `order` stands at the origin, and unconnected trains to its right."""
    levels = _levels(forms, links)
    shafts = groups(forms, [link for link in links if not isinstance(link, MeshLink)])
    on_shaft = {name: [levels[member] for member in shaft] for shaft in shafts for name in shaft}

    def relative(link: Link) -> Floats:
        if isinstance(link, MeshLink):
            return link.pairing.relative(travels[link.names[0]])
        first, second = (levels[name] for name in link.names)
        if first is second and isinstance(link, ShaftLink):
            raise GearwrightError(
                f"{link.place} puts side by side two gears that mesh in one plane. Remove it or a pair."
            )
        if first.height is None and second.height is None:
            first.height = 0.0
        if second.height is None:
            second.stack(on_shaft[link.names[0]], first.height or 0.0, upward=True)
        elif first.height is None:
            first.stack(on_shaft[link.names[0]], second.height, upward=False)
        return translation(z=(second.height or 0.0) - (first.height or 0.0))

    # In a loop, a pair that states no direction takes the one that the others leave it.
    links = sorted(links, key=lambda link: isinstance(link, MeshLink) and "direction" not in link.pairing.pair.stated)
    mounts: dict[str, Floats] = {}
    for train in groups(order, links):
        levels[train[0]].height = 0.0
        placed = {train[0]: np.eye(4)}
        for link, known, new in walk(train[:1], links):
            if new is None:
                _check_loop(link, inverse(placed[link.names[0]]) @ placed[link.names[1]], forms, relative)
            else:
                placed[new] = placed[known] @ (relative(link) if new == link.names[1] else inverse(relative(link)))
        clear_corners(placed, forms, links)
        mounts |= _beside(mounts, placed, forms)
    return mounts


def _shares_plane(link: Link) -> bool:
    return link.pairing.in_plane if isinstance(link, MeshLink) else not isinstance(link, ShaftLink)


def _levels(forms: Mapping[str, Form], links: Sequence[Link]) -> dict[str, _Level]:
    levels = {}
    for members in groups(forms, [link for link in links if _shares_plane(link)]):
        envelopes = [forms[name].envelope for name in members]
        level = _Level(min(b.low for b in envelopes), max(b.high for b in envelopes), max(b.gap for b in envelopes))
        levels |= dict.fromkeys(members, level)
    return levels


def _check_loop(link: Link, found: Floats, forms: Mapping[str, Form], relative: Callable[[Link], Floats]) -> None:
    if isinstance(link, MeshLink):
        fault = link.pairing.misfit(found)
    else:
        miss = float(np.linalg.norm((found - relative(link))[:3, 3]))
        fault = (
            f"their axes are {figure(miss)} apart" if miss > sum(forms[name].tolerance for name in link.names) else None
        )
    if fault:
        raise GearwrightError(
            f"{link.place} closes a loop that does not fit: where the other pairs put {link.names[0]} and "
            f"{link.names[1]}, {fault}. Change a direction, a centre distance or a tooth count."
        )


def _beside(earlier: Mapping[str, Floats], train: dict[str, Floats], forms: Mapping[str, Form]) -> dict[str, Floats]:
    if not earlier:
        return train

    def farthest(mounts: Mapping[str, Floats], sense: int) -> float:
        ends = [(forms[name].envelope, *(sense * mount[0, 2:])) for name, mount in mounts.items()]
        return sense * max(x + max(lean * b.low, lean * b.high) + b.radius + b.gap for b, lean, x in ends)

    right, left = farthest(earlier, 1), farthest(train, -1)
    return {name: translation(right - left) @ mount for name, mount in train.items()}
