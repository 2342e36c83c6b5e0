"""A simulation from its scene to its motion."""

from collections.abc import Callable, Collection

from ..collision.scene import Scene
from .model import ContactModel, ContactMotion


def simulate(
    scene: Scene,
    model: ContactModel,
    first: int,
    last: int,
    key_times: Collection[float] = (),
    report: Callable[[float], None] = lambda _: None,
) -> ContactMotion:
    """Follow the scene from the frame `first` to `last`. `key_times` are where its own motion may turn.

    Followers that overlap a little at the start are moved clear. A deeper overlap is refused.
    """
    raise NotImplementedError
