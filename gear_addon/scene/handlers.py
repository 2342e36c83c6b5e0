"""Blender's lists of handlers."""

from collections.abc import Callable, Iterable
from typing import Any


def set_handlers(hooks: Iterable[tuple[Any, Callable[..., None]]], on: bool) -> None:
    """Leave each hook once in its list of listeners, or not at all."""
    for listeners, hook in hooks:
        if hook in listeners:
            listeners.remove(hook)
        if on:
            listeners.append(hook)
