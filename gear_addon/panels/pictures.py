"""The pictures in the panel: thumbnails of the examples, and diagrams that are drawn when their data changes."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import bpy.utils.previews
import numpy as np

from ...geomlib.arrays import Floats
from ...geomlib.design_files.examples import DEFAULT_EXAMPLE, example_names, example_path
from ...geomlib.design_files.files import load_design


class Pictures:
    def __init__(self) -> None:
        self._subjects: dict[str, object] = {}

    @cached_property
    def _previews(self) -> Any:
        return bpy.utils.previews.new()

    @cached_property
    def gallery(self) -> list[tuple[str, str, str, int, int]]:
        """The examples as enum items. Blender needs their strings kept alive."""
        items = []
        for number, name in enumerate(sorted(example_names(), key=lambda name: name != DEFAULT_EXAMPLE)):
            icon = self._previews.load(name, str(example_path(name).with_suffix(".png")), "IMAGE").icon_id
            items.append((name, load_design(example_path(name)).name, "", icon, number))
        return items

    def diagram(self, slot: str, subject: object, draw: Callable[[], Floats]) -> int:
        """Return the icon of a diagram, drawn anew if the slot last showed another subject."""
        if self._subjects.get(slot) is not subject:
            if slot in self._previews:
                del self._previews[slot]
            pixels, preview = draw(), self._previews.new(slot)
            preview.image_size = pixels.shape[1], pixels.shape[0]
            preview.image_pixels_float.foreach_set(pixels.astype(np.float32).ravel())
            self._subjects[slot] = subject
        return self._previews[slot].icon_id

    def close(self) -> None:
        if "_previews" in vars(self):
            bpy.utils.previews.remove(self._previews)
        vars(self).clear()
        self._subjects = {}


PICTURES = Pictures()
