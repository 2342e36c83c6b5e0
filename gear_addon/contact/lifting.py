"""Takes a simulation's motion off some objects, for a while or for good. Who follows by contact stays as it is."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import bpy

from .shelf import remove_simulated_keys, suspended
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


def lift_simulation(objects: Iterable[Any]) -> None:
    objects = list(objects)
    remove_stops(objects)
    remove_simulated_keys(objects)
