"""Takes a simulation's motion off some objects, for a while or for good. Who follows by contact stays as it is."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import bpy

from .shelf import is_keyed, remove_simulated_keys, suspended
from .stops import STOP, mute_stops, remove_stops, stopped


@contextmanager
def without_simulation(objects: Iterable[Any]) -> Iterator[None]:
    """Meanwhile the objects move as they would without it."""
    objects = list(objects)
    held = [target.name for target in stopped(objects) if not target.constraints[STOP].mute]
    mute_stops(objects, True)
    try:
        with suspended(objects):
            yield
    finally:
        mute_stops(filter(None, map(bpy.data.objects.get, held)), False)


def is_simulated(target: Any) -> bool:
    """Say whether a simulation moves or stops an object, or one that it hangs from."""
    return bool(target) and (is_keyed(target) or STOP in target.constraints or is_simulated(target.parent))


def lift_simulation(objects: Iterable[Any]) -> None:
    objects = list(objects)
    remove_stops(objects)
    remove_simulated_keys(objects)
