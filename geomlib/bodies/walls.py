"""What the makers of features share: the least wall, and how a form takes on more."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..families.common.protocol import Form
from ..solids.cores import Backing, Core
from ..solids.features import Feature
from .forms import Machined

_THICKEST = 0.8  # mm


def least_wall(form: Form) -> float:
    """Return half a module, but 0.8 mm at most, unless the tolerance calls for more."""
    return max(min(form.envelope.gap / 2, _THICKEST), 4 * form.tolerance)


def core_of(form: Machined) -> Core:
    core = form.blank.core
    assert isinstance(core, Core)
    return core


def backing_of(form: Machined) -> Backing:
    backing = form.blank.core
    assert isinstance(backing, Backing)
    return backing


def through(form: Machined) -> tuple[float, float]:
    """Return two heights between which a prism goes right through."""
    room = form.envelope
    return room.low - room.gap / 4, room.high + room.gap / 4


def having(form: Machined, features: Iterable[Feature], reach: float = 0.0, **sizes: Any) -> Machined:
    features = (*form.features, *features)
    return replace(form, features=features, reach=max(form.reach, reach), sizes=(*form.sizes, *sizes.items()))
