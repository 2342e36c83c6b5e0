"""A design, and the keys of its pairs, carriers and motion. A family's pairs extend `Pair`."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import Any

from ..graphs import connected_groups
from ..hardware.motors import SHAFTS
from .body_keys import BORE_SHAPES, Keyway
from .keys import LENGTH, NONE, Table, key
from .linkage_keys import LinkageSizes, LinkKeys, LinkPinKeys, SliderKeys
from .load_keys import Load
from .making_keys import Frame, Making
from .part_keys import PartKeys

FORMAT = 2
EVEN, NEAREST = "even", "nearest"


@dataclass(frozen=True, kw_only=True)
class Pair(Table):
    # The gears, in turn, of which the first that turns has the `rpm` and the `torque` of its load. Usually its own.
    loaded_gears: tuple[str, ...] = ()

    driver: str = key(str, "The gear that drives", required=True)
    driven: str = key(str, "The gear that is driven", required=True, other_names=("follower",))
    direction: float = key(
        float,
        "Direction from the driver's axis to the driven gear's, measured from +X",
        0.0,
        unit="°",
        limits=(-3600, 3600),
    )
    center_distance: float | None = key(
        float,
        'Puts the axes there and leaves the teeth alone; shifts that are "auto" are chosen to fit',
        fallback="computed",
        other_names=("centre_distance", "distance"),
        **LENGTH,
    )
    extra_backlash: float = key(
        float, "Normal backlash gained by moving the teeth apart", 0.0, unit="mm", limits=(0, 100)
    )
    shaft_angle: float = key(
        float,
        "Angle between axes that are not parallel",
        90.0,
        unit="°",
        limits=(0, 179),
        yields=True,
    )
    efficiency: float | None = key(
        float,
        "The share of the power that the teeth pass on, either way",
        limits=(0.01, 1),
        fallback="from ISO 6336 or VDI 2736; otherwise 0.98, 0.99 with a ring, 0.97 round a corner, and from the "
        "friction for worms and crossed axes",
    )
    center_tolerance: float = key(
        float,
        "How far the housing may miss the centre distance either way, for the limits of backlash",
        0.0,
        unit="mm",
        limits=(0, 10),
    )
    misalignment: float = key(
        float,
        "For the loaded contact: how much wider the flanks' gap is at +Z than at −Z",
        0.0,
        unit="mm",
        limits=(-10, 10),
    )
    load: Load | None = key(Load, "What the pair carries")

    @property
    def names(self) -> tuple[str, str]:
        return self.driver, self.driven

    @property
    def subject(self) -> str:
        """What a message calls the pair."""
        return " and ".join(self.names)


def _spacing_key(default: str | None, fallback: str = "") -> Any:
    help = "Whether planets must be evenly spaced, or stand at the nearest angles at which they are all alike"
    return key(str, help, default, words=(EVEN, NEAREST), fallback=fallback)


@dataclass(frozen=True, kw_only=True)
class Carrier(Table):
    name: str = ""
    planets: tuple[str, ...] = key(str, "The gears and carriers that ride on it", (), names=True, required=True)
    count: int = key(int, "How many times the whole set of planets is repeated", 3, limits=(1, 24))
    spacing: str | None = _spacing_key(None, "even if that can be assembled, with stepped planets clocked to suit")
    on_shaft_of: str | None = key(str, "Turns with the named gear or carrier, beside it on its axis")
    fits: str = key(str, "A motor's shaft, which sets the bore and its shape", NONE, words=(NONE, *SHAFTS))
    bore: float = key(
        float,
        "Diameter of the hole for the shaft that it turns with, over any corners",
        0.0,
        unit="mm",
        limits=(0, 1e5),
        fallback="none, or that of a frame's shaft",
    )
    bore_shape: str | None = key(
        str,
        "Shape of the bore. A flat faces +X",
        words=BORE_SHAPES,
        fallback="a D with a flat like a motor's; round with a keyway",
    )
    across_flats: float | None = key(
        float, "Size of a shaped bore, as for a gear", fallback="what suits the shape", **LENGTH
    )
    spline_teeth: int | None = key(int, "Number of teeth of a splined bore", limits=(3, 200), fallback="25")
    keyway: bool | Keyway = key(Keyway, "A slot in the bore, on +X; true takes the standard key", False, switch=True)

    @property
    def bore_diameter(self) -> float:
        return self.bore

    @property
    def bore_key(self) -> str | None:
        """The key by which the design gives it a bore, if it does. A frame's bore has none."""
        return next((name for name in ("bore", "fits") if self.bore and self.states(name)), None)

    def states(self, name: str) -> bool:
        return name in self.stated


@dataclass(frozen=True, kw_only=True)
class Planetary(Table):
    """The short form of a carrier with one planet, its two pairs and the member that is held."""

    sun: str = key(str, "The gear in the middle", required=True)
    planet: str = key(str, "The gear between sun and ring", required=True)
    ring: str = key(str, "The internal gear", required=True)
    count: int = key(int, "Number of planets", 3, limits=(1, 24), other_names=("planets",))
    spacing: str = _spacing_key(EVEN)
    fixed: str = key(str, "The member that stands still", "ring", words=("ring", "sun", "carrier", NONE))
    carrier: str = key(str, "A name for the carrier", fallback="carrier, carrier_2, …")
    misalignment: float = key(float, "Misalignment of both meshes, as for a pair", 0.0, unit="mm", limits=(-10, 10))
    load: Load | None = key(Load, "What the stage carries")


@dataclass(frozen=True, kw_only=True)
class Motion(Table):
    input: str | None = key(str, "The gear or carrier that is turned", fallback="the first driver")
    output: str | None = key(
        str, "The gear or carrier whose ratio the summary gives", fallback="the farthest down the train"
    )
    turns: float = key(float, "Turns of the input; for a rack, of its gear", 1.0, limits=(-1e5, 1e5))
    frames: int = key(int, "The frames that those turns take", 120, limits=(1, 100_000))
    real_time: bool | None = key(
        bool,
        "The input turns as fast as a pendulum lets it, and turns gives only its sense",
        fallback="true for a design with a pendulum that states no turns",
    )
    frame_rate: float = key(float, "The frames in a second of real time", 24.0, limits=(1, 1000), other_names=("fps",))
    swing: bool = key(bool, "The inputs make their turns and come back, in those frames, easing at both ends", False)
    held: tuple[str, ...] = key(str, "The gears and carriers that stand still", (), names=True, fallback="none")
    more_inputs: tuple[tuple[str, float], ...] = key(
        float,
        "Further inputs, each with its turns over the same frames",
        (),
        limits=(-1e5, 1e5),
        names=True,
        fallback="none",
    )

    @property
    def all_turns(self) -> tuple[float, ...]:
        return self.turns, *(turns for _, turns in self.more_inputs)


@dataclass(frozen=True, kw_only=True)
class Cutting(Table):
    offset: float = key(
        float,
        "The distance from the outline to the G-code's path: wire radius plus spark gap",
        0.0,
        unit="mm",
        limits=(0, 10),
    )
    feed: float = key(float, "Speed along the path", 5.0, unit="mm/min", limits=(0.001, 1e5))
    lead_in: float = key(float, "Length of the straight way in and out", 2.0, unit="mm", limits=(0.01, 1000))


@dataclass(frozen=True, eq=False, kw_only=True)
class Design:
    """A valid design. Its planetary stages are written out in `pairs`, `carriers` and `held`."""

    name: str
    # The file that it was read from, for messages.
    source: str
    # What that file says, cleaned. The design can be written or read again from it.
    tables: Mapping[str, Any] = field(repr=False)
    gears: Mapping[str, PartKeys]
    carriers: Mapping[str, Carrier]
    # Those of [[pairs]] come first, in their order.
    pairs: tuple[Pair, ...]
    # The parts that stand still, each with the words of the file that hold it.
    held: Mapping[str, str]
    # The parts that may be the input if the motion names none, from the likeliest on.
    drivers: tuple[str, ...]
    pins: Mapping[str, LinkPinKeys]
    links: Mapping[str, LinkKeys]
    sliders: Mapping[str, SliderKeys]
    linkage: LinkageSizes
    motion: Motion
    frame: Frame | None
    making: Making
    cutting: Cutting
    # As the file has them, for the report and for edits.
    stages: tuple[Planetary, ...]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Design) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @cached_property
    def _identity(self) -> str:
        """The order of parts and inputs matters, and that of keys does not."""
        return json.dumps(
            [[*self.members, *self.pins, *self.links, *self.sliders], self.motion.more_inputs, self.tables],
            sort_keys=True,
        )

    @cached_property
    def members(self) -> dict[str, PartKeys | Carrier]:
        return {**self.gears, **self.carriers}

    @cached_property
    def followers(self) -> dict[str, str]:
        """The cam of each follower."""
        return {gear.follower_name: name for name, gear in self.gears.items() if gear.follower_name}

    @cached_property
    def shafts(self) -> list[list[str]]:
        """The groups of gears and carriers that turn as one. A part that is alone on its shaft is a group too."""
        edges = [(part.on_shaft_of, name) for name, part in self.members.items() if part.on_shaft_of]
        return connected_groups(self.members, edges)

    @cached_property
    def carrier_of(self) -> dict[str, str]:
        """The carrier on which each planet rides."""
        return {planet: name for name, carrier in self.carriers.items() for planet in carrier.planets}

    def carriers_of(self, name: str) -> list[str]:
        """Return the carrier of a part, the carrier of that, and so on."""
        found = []
        while (name := self.carrier_of.get(name, "")) and name not in found:
            found.append(name)
        return found

    def mesh_carrier(self, pair: Pair) -> str | None:
        """Return the carrier that holds both axes of a pair, or None if the frame does."""
        return next(iter(max(map(self.carriers_of, pair.names), key=len)), None) if self.carriers else None

    def copies(self, name: str) -> int:
        return prod(self.carriers[carrier].count for carrier in self.carriers_of(name))


def copy_name(name: str, number: int) -> str:
    """Return the name of a planet's copy, counted from 0."""
    return f"{name}_{number + 1}" if number else name
