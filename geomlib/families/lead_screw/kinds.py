"""A lead screw and its nut, as the file reader, the panel and the drawing know them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...design.keys import LENGTH, KeyGroup, Table, key
from ...design.model import Pair
from ...design.part_keys import HUB_KEYS, NO_PLAY, PartKeys, Play
from ...design.tables import free_name
from ...errors import figure
from ...kinematics.joints import Axial, Joint
from ..common.kinds import Kind
from .threads import ThreadKeys, TrapezoidalThread, thread_of

# In pitches. The flanks lie close together all along the nut, so each finer mesh costs the check much time.
_USUAL_TOLERANCE = 1 / 250
# As a share of the root diameter.
_WIDEST_BORE = 0.6

_SCREWS = {"only_for": "lead screws", "before": "face_width"}
_NUTS = {"only_for": "lead nuts", "before": "face_width"}
_BOTH = {"only_for": "lead screws and their nuts", "before": "face_width"}


@dataclass(frozen=True, kw_only=True)
class ThreadedKeys(PartKeys):
    """Their scale is the pitch."""

    length: float | None = key(
        float, "Length of the thread", fallback="12.5 diameters for a screw, and 1.875 for a nut", **LENGTH, **_BOTH
    )
    bought: bool | None = key(
        bool,
        "Whether the list of parts has it among those to buy. With false it is printed or made",
        fallback="true for a named thread, unless the screw has a bore or a hub or is joined. A nut is like its screw",
        **_BOTH,
    )

    def mesh_tolerance(self, scale: float) -> float:
        return super().mesh_tolerance(scale) if self.tolerance else _USUAL_TOLERANCE * scale


@dataclass(frozen=True, kw_only=True)
class ScrewKeys(ThreadedKeys):
    thread: ThreadKeys | None = key(
        ThreadKeys, "A trapezoidal thread, by its name or its sizes", short_for="name", fallback="Tr8x8(P2)", **_SCREWS
    )
    hand: str = key(str, "On a lead screw it is that of its nuts too", "right", words=("right", "left"), **_SCREWS)

    @cached_property
    def nominal(self) -> TrapezoidalThread:
        return thread_of(self.thread, self.hand if "hand" in self.stated else None)

    @property
    def scale(self) -> float:
        return self.nominal.pitch

    @property
    def repeats(self) -> int:
        return self.nominal.starts

    @property
    def play(self) -> Play:
        return NO_PLAY

    @property
    def may_be_bought(self) -> bool:
        """A thread that is given by its sizes may be one that nobody sells."""
        is_named = not self.thread or self.thread.diameter is None
        return is_named if self.bought is None else self.bought

    @property
    def is_own_shaft(self) -> bool:
        """One that is printed or made gets a bore like any gear."""
        return super().is_own_shaft or (self.may_be_bought and not (self.bore or self.joined))

    @property
    def thickest_shaft(self) -> float:
        """Its nut must pass over the ends, and a bore must leave it a wall."""
        return self.nominal.root_diameter * (1 if self.is_own_shaft else _WIDEST_BORE)


@dataclass(frozen=True, kw_only=True)
class FlangeKeys(Table):
    diameter: float | None = key(float, "Outside diameter", fallback="what holds the holes", **LENGTH)
    thickness: float | None = key(float, "Thickness, from the nut's −Z end", fallback="0.44 of the thread", **LENGTH)
    holes: int = key(int, "Number of holes. The first is on +X", 4, limits=(1, 12))
    hole_diameter: float | None = key(float, "Diameter of the holes", fallback="to pass a screw that suits", **LENGTH)
    hole_circle: float | None = key(float, "Diameter of their circle", fallback="beside the barrel", **LENGTH)


@dataclass(frozen=True, kw_only=True)
class NutKeys(ThreadedKeys):
    barrel: float | None = key(
        float, "Outside diameter of the nut beside its flange", fallback="what suits the thread", **LENGTH, **_NUTS
    )
    flange: FlangeKeys | None = key(
        FlangeKeys,
        "The flange, by whose holes it is kept from turning",
        fallback="that of a usual flange nut",
        **_NUTS,
    )

    @property
    def side(self) -> int:
        return 0

    @property
    def play(self) -> Play:
        """It takes all the play, along the axis."""
        return Play(usual=0.05, most=0.2)


@dataclass(frozen=True, kw_only=True)
class ScrewPair(Pair):
    friction: float = key(
        float,
        "That between a lead screw and its nut is 0.15 unless it is given",
        0.15,
        limits=(0, 1),
        only_for="lead screws",
    )
    axial_load: float = key(
        float,
        "The force on the nut for which the report gives the torques",
        100.0,
        unit="N",
        limits=(0.001, 1e8),
        only_for="lead screws",
    )
    nut_offset: float | None = key(
        float,
        "How far the middle of the nut is above that of its screw at frame 1, to the nearest pitch",
        unit="mm",
        limits=(-1e5, 1e5),
        fallback="so that its travel lies in the middle, beside any other nuts",
        only_for="lead screws",
    )


class _Threaded(Kind):
    def unused_keys(self, values: Mapping[str, Any]) -> Collection[str]:
        return ("face_width",)

    def size_text(self, figures: Mapping[str, Any]) -> str:
        return f"{figures['thread']}, thread {figure(figures['length'])} long"


class _Screw(_Threaded):
    def start(self, tables: dict[str, Any], changed: Sequence[str], mates: Sequence[Kind]) -> None:
        """A screw alone gets its nut. It is its own shaft, and so keeps no bore."""
        own = tables["gears"][changed[0]]
        for name in HUB_KEYS:
            own.pop(name, None)
        own.setdefault("thread", {"name": "Tr8x8"})
        if not mates:
            nut = free_name(tables, "nut")
            tables["gears"][nut] = {"kind": NUT.name}
            tables.setdefault("pairs", []).append({"driver": changed[0], "driven": nut})


class _Nut(_Threaded):
    def joint(self, name: str, pairs: Sequence[Pair]) -> Joint:
        return Axial()

    def size_text(self, figures: Mapping[str, Any]) -> str:
        holes = f"{figures['flange_holes']} holes Ø{figure(figures['flange_hole_diameter'])}"
        flange = f"flange Ø{figure(figures['flange_diameter'])} with {holes} on Ø{figure(figures['holes_circle'])}"
        return f"{super().size_text(figures)}, {flange}"


_THREAD_ROWS = [("thread", "Thread, ISO 2904", ""), ("starts", "Starts", ""), ("axial_pitch", "Pitch", "")]
_ROWS = {
    "teeth": _THREAD_ROWS,
    "helix_angle": [("lead_angle", "Lead angle", "°"), ("hand", "Hand", "")],
    "face_width": [
        ("flange_holes", "Holes in the flange", ""),
        ("flange_hole_diameter", "Their diameter", ""),
        ("holes_circle", "Diameter of their circle", ""),
    ],
}
_WORDS = {"face_label": "Length of the thread", "thinned": "Thinned along the axis by"}
_NOTE = "The flanks of the thread include 30°. Its tolerances are as ordered."
SCREW = _Screw(
    "lead_screw",
    ScrewKeys,
    ScrewPair,
    groups=KeyGroup.AXIS | KeyGroup.BORE | KeyGroup.FASTENING | KeyGroup.START_ANGLE | KeyGroup.BACKLASH,
    not_from_defaults=HUB_KEYS,
    label="Lead screw",
    starts_train=True,
    stem="screw",
    shaft_entry="Lead screw",
    partners=("lead_nut",),
    adds_partner=True,
    places_pair=True,
    headlines=("lead", "lead_angle"),
    sheet_note=_NOTE,
    rows=_ROWS,
    words=_WORDS,
)
NUT = _Nut(
    "lead_nut",
    NutKeys,
    ScrewPair,
    groups=KeyGroup.BACKLASH,
    label="Lead nut",
    partners=("lead_screw",),
    meshes=False,
    places_pair=True,
    headlines=("lead", "flange_diameter"),
    sheet_note=_NOTE,
    rows=_ROWS,
    words=_WORDS,
)
