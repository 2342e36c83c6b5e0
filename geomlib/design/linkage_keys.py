"""The keys of pins, links and sliders."""

from dataclasses import dataclass
from typing import Any

from .keys import LENGTH, Table, key

_POINT = {"unit": "mm", "limits": (-1e5, 1e5), "shape": (2,)}
_DIAMETER = {"unit": "mm", "limits": (2, 24)}


def _load_key(help: str, unit: str, least: float) -> Any:
    return key(float, help, 0.0, unit=unit, limits=(least, 1e8))


@dataclass(frozen=True, kw_only=True)
class LinkPinKeys(Table):
    name: str = ""
    at: tuple[float, float] = key(
        float,
        "With `on`, a point of that part in its own frame. With `fixed`, the place of the pivot. Otherwise about "
        "where the pin stands at rest, which picks the way in which its links are joined",
        required=True,
        other_names=("position", "location"),
        **_POINT,
    )
    on: str | None = key(str, "The gear, carrier, link or slider that it is a point of", fallback="none")
    fixed: bool = key(bool, "It is a pivot on the frame", False, other_names=("ground", "pivot"))
    diameter: float | None = key(float, "Diameter of the pin", fallback="that of `[linkage]`", **_DIAMETER)
    force: tuple[float, float] = key(
        float, "A steady force on it, along X and Y", (0.0, 0.0), unit="N", limits=(-1e8, 1e8), shape=(2,)
    )

    @property
    def point(self) -> complex:
        return complex(*self.at)


@dataclass(frozen=True, kw_only=True)
class LinkKeys(Table):
    name: str = ""
    pins: tuple[str, ...] = key(str, "The pins that go through it", (), names=True, required=True)
    lengths: tuple[float, ...] | None = key(
        float,
        "For two pins, their distance. For three: from the first to the second, the second to the third, and the "
        "third to the first",
        fallback="as drawn",
        other_names=("length",),
        shape=(0,),
        or_one=True,
        **LENGTH,
    )
    width: float | None = key(float, "Width round its pins", fallback="that of `[linkage]`", **LENGTH)
    torque: float = _load_key("A steady torque on it, counter-clockwise", "N·m", -1e8)
    resistance: float = _load_key("A torque against its turning, whichever way that goes", "N·m", 0)


@dataclass(frozen=True, kw_only=True)
class SliderKeys(Table):
    name: str = ""
    pin: str | None = key(str, "The pin that runs on its line", fallback="none, as for a yoke")
    on: str | None = key(str, "The link or slider that it slides on", fallback="the frame")
    through: tuple[float, float] | None = key(
        float, "A point of its line, at rest", fallback="its pin; on a link, that link's first pin", **_POINT
    )
    direction: float | None = key(
        float,
        "Direction of its line from +X, at rest",
        unit="°",
        limits=(-3600, 3600),
        fallback="0; on a link, from `through` to its pin",
    )
    force: float = _load_key("A steady force on it, in its direction", "N", -1e8)
    resistance: float = _load_key("A force against its sliding, whichever way that goes", "N", 0)


@dataclass(frozen=True, kw_only=True)
class LinkageSizes(Table):
    pin_diameter: float | None = key(
        float, "Diameter of the pins", fallback="what suits the shortest link, and has room on its gear", **_DIAMETER
    )
    width: float | None = key(float, "Width of the links", fallback="2.5 pin diameters", **LENGTH)
    thickness: float | None = key(
        float,
        "Thickness of the links, sliders and guides",
        unit="mm",
        limits=(0.2, 1000),
        fallback="three quarters of a pin diameter, and 3 at least; for a laser, the usual face width",
    )
