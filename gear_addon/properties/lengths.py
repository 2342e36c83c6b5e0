"""Fields that take a length with any unit, such as 0.5in.

The properties that scripts use are in millimetres, which Blender cannot take for a length unless that is the scene's
unit. So the panel draws a hidden twin of each, in the scene's units. A module stays in millimetres, as is the custom.
"""

from math import log10
from typing import Any

import bpy
from bpy.props import FloatProperty

from ...geomlib.design.keys import Key
from ...geomlib.errors import figure
from ..scene.storage import millimetres_per_unit

_TWIN = "_in_scene"
_SHOWN_UNITS = {
    "MICROMETERS": (1e-3, "µm"),
    "MILLIMETERS": (1.0, "mm"),
    "CENTIMETERS": (10.0, "cm"),
    "METERS": (1e3, "m"),
    "THOU": (0.0254, "thou"),
    "INCHES": (25.4, "in"),
    "FEET": (304.8, "ft"),
}


def twin(name: str, key: Key, title: str, description: str) -> dict[str, Any]:
    """Return the twin of the property `name`, if that is a length."""
    if key.unit != "mm" or name.endswith("module"):
        return {}

    def unit() -> float:
        scene: Any = bpy.context.scene
        return millimetres_per_unit(scene)

    def setter(self: Any, value: float) -> None:
        # Single precision has made the last digits differ from what was typed.
        length, short = value * unit(), float(f"{value * unit():.6g}")
        setattr(self, name, short if abs(short - length) <= 2e-7 * abs(length) else length)

    look: dict[str, Any] = {"name": title, "description": description, "unit": "LENGTH", "precision": 5, "step": 10}
    look |= {"min": 0.0} if key.limits[0] >= 0 else {}
    return {
        name + _TWIN: FloatProperty(
            get=lambda self: getattr(self, name) / unit(), set=setter, options={"HIDDEN"}, **look
        )
    }


def drawn_name(properties: Any, name: str, scene: Any) -> str:
    """Return the property to draw for `name`. A scene without units shows plain millimetres."""
    return name + _TWIN if scene.unit_settings.system != "NONE" and hasattr(properties, name + _TWIN) else name


def length_text(millimetres: float, scene: Any) -> str:
    """Return a length in the unit in which the scene shows lengths."""
    settings = scene.unit_settings
    usual = "INCHES" if settings.system == "IMPERIAL" else "MILLIMETERS"
    size, sign = _SHOWN_UNITS.get(settings.length_unit if settings.system != "NONE" else usual, _SHOWN_UNITS[usual])
    return f"{figure(millimetres / size, 4 + max(round(log10(size)), 0))} {sign}"
