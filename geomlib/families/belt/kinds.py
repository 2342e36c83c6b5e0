"""Pulleys, sprockets and idlers, as the file reader, the panel and the drawing know them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import pi
from typing import Any

from ...design.keys import LENGTH, KeyGroup, key
from ...design.model import Pair
from ...design.part_keys import NO_PLAY, PartKeys, Play
from ...design.tooth_keys import ToothedKeys
from ...errors import figure
from ..common.kinds import Kind, MateChoice
from .sizes import BELTS, CHAINS, FORMAT_1_BELTS, Belt, Chain


@dataclass(frozen=True, kw_only=True)
class LoopWheelKeys(PartKeys):
    @property
    def size(self) -> Belt | Chain:
        raise NotImplementedError

    @property
    def size_key(self) -> str:
        raise NotImplementedError

    @property
    def is_outside(self) -> bool:
        return False

    @property
    def only_guides(self) -> bool:
        return self.is_outside or isinstance(self, IdlerKeys)

    @property
    def scale(self) -> float:
        return self.size.pitch / pi


@dataclass(frozen=True, kw_only=True)
class BeltKeys(LoopWheelKeys):
    belt: str = key(
        str,
        "The timing belt. Those that end in format1 keep the pulleys of stored designs, and are not for new ones",
        "gt2",
        words=(*BELTS, *FORMAT_1_BELTS),
        only_for="pulleys and idlers",
        before="module",
        common=True,
    )
    flanges: bool = key(
        bool,
        "A disc on each side keeps the belt on",
        False,
        only_for="pulleys and idlers",
        before="face_width",
        common=True,
    )

    @property
    def size_key(self) -> str:
        return "belt"

    @property
    def size(self) -> Belt:
        return BELTS.get(self.belt) or FORMAT_1_BELTS[self.belt]


@dataclass(frozen=True, kw_only=True)
class PulleyKeys(BeltKeys, ToothedKeys):
    @property
    def play(self) -> Play:
        """Its module is the pitch over π."""
        return Play(usual=0.025, most=0.32)


def _outside_key(only_for: str) -> Any:
    help = "The wheel stands outside its loop, and turns the other way"
    return key(
        bool, help, None, fallback="true for an idler, false for a sprocket", only_for=only_for, before="face_width"
    )


@dataclass(frozen=True, kw_only=True)
class IdlerKeys(BeltKeys):
    diameter: float | None = key(
        float,
        "Diameter of the idler's smooth face",
        fallback="8 pitches",
        only_for="idlers",
        before="face_width",
        **LENGTH,
    )
    outside: bool | None = _outside_key("idlers")

    @property
    def is_outside(self) -> bool:
        return self.outside is not False

    @property
    def play(self) -> Play:
        return NO_PLAY


@dataclass(frozen=True, kw_only=True)
class SprocketKeys(LoopWheelKeys, ToothedKeys):
    chain: str = key(
        str, "The roller chain", "08b", words=tuple(CHAINS), only_for="sprockets", before="module", common=True
    )
    outside: bool | None = _outside_key("sprockets")

    @property
    def size_key(self) -> str:
        return "chain"

    @property
    def size(self) -> Chain:
        return CHAINS[self.chain]

    @property
    def is_outside(self) -> bool:
        return bool(self.outside)

    @property
    def play(self) -> Play:
        """The standards make its seats larger than the rollers."""
        return NO_PLAY


_COUNT = {"limits": (10, 1000), "fallback": "the next that fits"}


@dataclass(frozen=True, kw_only=True)
class BeltPair(Pair):
    belt_teeth: int | None = key(
        int,
        "Number of teeth of the belt. It sets the center_distance if that is not stated",
        only_for="pulleys",
        **_COUNT,
    )
    belt_width: float | None = key(
        float,
        "Width of the belt",
        fallback="the widest in stock that is 1 mm under the narrowest face",
        only_for="pulleys",
        **LENGTH,
    )


@dataclass(frozen=True, kw_only=True)
class ChainPair(Pair):
    links: int | None = key(
        int,
        "Number of links of the chain, which must be even. It sets the center_distance if that is not stated",
        only_for="sprockets",
        **_COUNT,
    )


class _LoopWheel(Kind):
    def describe(self, figures: Mapping[str, Any]) -> str:
        return f"{figures.get('belt') or figures['chain']} {self.name}"

    def size_text(self, figures: Mapping[str, Any]) -> str:
        return f"Ø{figure(figures['tip_diameter'])}" if self.is_round else f"{figures['teeth']} teeth"

    def is_caged(self, figures: Mapping[str, Any]) -> bool:
        return "flange_diameter" in figures

    def start(self, tables: dict[str, Any], changed: Sequence[str], mates: Sequence[Kind]) -> None:
        for name in changed if issubclass(self.keys, BeltKeys) else ():
            tables["gears"][name].setdefault("flanges", True)

    def alike(self, values: Mapping[str, Any]) -> str | None:
        return self.partners[0]


_FLANGES = [("flange_diameter", "Flange diameter", ""), ("flange_thickness", "Flange thickness", "")]
_LOOP = [
    ("belt_teeth", "Teeth of the belt", ""),
    ("belt_width", "Width of the belt", ""),
    ("links", "Links of the chain", ""),
]
_ROWS = {
    "root_diameter": _FLANGES,
    "pitch": [
        ("groove_depth", "Depth of the grooves", ""),
        ("roller_diameter", "Roller diameter", ""),
        ("seat_radius", "Radius of the seats", ""),
        ("flank_radius", "Radius of the flanks", ""),
        ("side_relief", "Taper of each side", ""),
    ],
    "mesh.center_distance": _LOOP,
}


def _kind(name: str, keys: type[PartKeys], pair_keys: type[Pair], groups: KeyGroup, **details: Any) -> Kind:
    shared = {"rows": _ROWS, "places_pair": True, "adds_partner": True, "shares_face": False, "stem": name}
    return _LoopWheel(name, keys, pair_keys, groups=groups, **shared, **details)


KINDS = (
    _kind(
        "pulley",
        PulleyKeys,
        BeltPair,
        KeyGroup.WHEEL | KeyGroup.BACKLASH,
        notes={"backlash": "It widens the grooves of a pulley"},
        label="Timing pulley",
        starts_train=True,
        shaft_entry="Timing pulley",
        partners=("pulley",),
        headlines=("tip_diameter",),
    ),
    _kind(
        "idler",
        IdlerKeys,
        BeltPair,
        KeyGroup.WHEEL & ~KeyGroup.TIMING_MARK,
        is_round=True,
        partners=("pulley",),
        label="Belt idler",
    ),
    _kind(
        "sprocket",
        SprocketKeys,
        ChainPair,
        KeyGroup.WHEEL,
        starts_train=True,
        shaft_entry="Sprocket",
        partners=("sprocket",),
        headlines=("tip_diameter",),
    ),
)
MATES = {
    "idler": MateChoice("Belt idler", "idler", {"kind": "idler"}, only_for=("pulley", "idler")),
    "chain_idler": MateChoice(
        "Chain idler", "idler", {"kind": "sprocket", "outside": True}, lambda teeth: 13, only_for=("sprocket",)
    ),
}
