"""What the file reader, the panel and the drawing need to know about each `kind` of gear."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ...design import Gear
from ...design.keys import KeyGroup, key, keys_of
from ...design.model import Pair
from ...design.part_keys import PartKeys
from ...errors import figure
from ...kinematics.joints import Joint, Revolute

# A row of a drawing's data box: the report's field, its label, and "°", "hand" or "" for a length.
FigureRow = tuple[str, str, str]


@dataclass(frozen=True, eq=False)
class Kind:
    """One value of the key `kind`. The defaults suit an external gear that meshes with any plain one."""

    name: str

    # In a design file. Its pairs are read into `pair_keys`. `notes` add to the help of shared keys.
    keys: type[PartKeys] = Gear
    pair_keys: type[Pair] = Pair
    groups: KeyGroup = KeyGroup.GEAR
    notes: Mapping[str, str] = field(default_factory=dict)
    # The keys that it passes over in [defaults].
    not_from_defaults: Collection[str] = ()
    # A section of its own, whose tables are read as gears of this kind.
    section: str = ""
    # Whether its pair may give it its size and its teeth.
    sized_by_pair: bool = False
    # Whether it looks the same at every angle.
    is_round: bool = False
    in_planetary_stages: bool = False
    # Whether the panel makes a differential of it.
    in_differentials: bool = False

    # Why no frame can hold it, if none can.
    frame_fault: str = ""

    # In the panel. With `starts_train` it is offered for a new gear, which is called `stem`.
    label: str = ""
    starts_train: bool = False
    stem: str = "pinion"
    # Its entry among the gears that can go on a shaft, if it has one.
    shaft_entry: str = ""
    # Whether it can have a mate at all.
    meshes: bool = True
    # The kinds that it meshes with, the usual one first. Such mates change their kind together.
    partners: tuple[str, ...] = ()
    # Whether a new mate is of the usual partner's kind. With keys to copy, a further mate must be like the first.
    adds_partner: bool = False
    like_first_mate: tuple[str, ...] = ()
    # Its count of teeth, if that is far below the usual ones.
    few_teeth: int = 0
    # Whether the keys that place a pair mean something else for it than on parallel axes.
    places_pair: bool = False
    # Whether its face width suits a mate too.
    shares_face: bool = True
    # Those of its own keys that a new gear on its shaft copies.
    along_shaft: tuple[str, ...] = ()
    # The fields of its report that the panel shows first.
    headlines: tuple[str, ...] = ()

    # In a drawing. `rows` follow the shared row that each group is filed under, and `words` fill in the labels.
    rows: Mapping[str, Sequence[FigureRow]] = field(default_factory=dict)
    words: Mapping[str, str] = field(default_factory=dict)
    # For a part that is no gear: what its sheet says in place of the notes about teeth.
    sheet_note: str | None = None
    # Whether its teeth stand free inside it.
    caged: bool = False
    # Whether its bore takes in the axis of its carrier, which is then an eccentric.
    rides_on_eccentric: bool = False

    def joint(self, name: str, pairs: Sequence[Pair]) -> Joint:
        """Return how the part of that name moves, in a design with these pairs."""
        return Revolute()

    @cached_property
    def key_names(self) -> frozenset[str]:
        """The keys that a part of this kind can have."""
        return frozenset(name for name, key in keys_of(self.keys).items() if not key.group or key.group in self.groups)

    def unused_keys(self, values: Mapping[str, Any]) -> Collection[str]:
        """Return those of its keys that a part with these values does not have."""
        return ()

    def alike(self, values: Mapping[str, Any]) -> str | None:
        """Return the kind for a new gear that goes with this one, or None for the plain kind."""
        return None

    def follower_name(self, name: str, values: Mapping[str, Any]) -> str | None:
        """Return that of the follower of a part with this name and these values, if it has one."""
        return None

    def mate_teeth(self, keys: PartKeys) -> int | None:
        """Return the teeth of any new mate, if this gear decides them."""
        return None

    def start(self, tables: dict[str, Any], changed: Sequence[str], mates: Sequence["Kind"]) -> None:
        """Give values that work to gears that have just got this kind. `mates` are those of the first."""

    def pin_place(self, values: Mapping[str, Any]) -> complex | None:
        """Return the point at which it is made to carry the pin of a linkage, if it is made for that."""
        return None

    def reaching(self, point: complex) -> dict[str, Any]:
        """Return the keys with which that is this point."""
        return {}

    def is_caged(self, figures: Mapping[str, Any]) -> bool:
        """Say whether its teeth are hidden from both ends. Every view then cuts through them."""
        return self.caged

    def size_text(self, figures: Mapping[str, Any]) -> str:
        return f"{figures['teeth']} teeth, module {figure(figures['module'])}"

    def wording(self, figures: Mapping[str, Any]) -> Mapping[str, str]:
        return self.words

    def describe(self, figures: Mapping[str, Any]) -> str:
        return self.name.replace("_", " ")


@dataclass(frozen=True)
class MateChoice:
    """An entry of the panel's Mate menu: a gear called `stem` with these `keys`, in a pair with the keys of `pair`.

    `teeth` is given those of the selected gear, and `pair` its kind. Kinds that an entry is `only_for` are offered
    such entries and the plain mate alone.
    """

    label: str
    stem: str
    keys: Mapping[str, Any] = field(default_factory=dict)
    teeth: Callable[[int], int] = lambda teeth: 30
    pair: Callable[[Kind], Mapping[str, Any]] = lambda kind: {}
    only_for: tuple[str, ...] = ()


def pinion_teeth(gear: PartKeys) -> int:
    """Return the teeth of a pinion that suits a large gear."""
    return max(min(gear.repeats // 3, 24), 8)


def helix_key(help: str, only_for: str, group: KeyGroup | None = None) -> Any:
    """Declare `helix_angle`, which several families have."""
    details = {"only_for": only_for, "before": "face_width", "other_names": ("spiral_angle", "helix", "beta")}
    return key(float, help, 0.0, unit="°", limits=(-75, 75), yields=True, group=group, **details)


def shaper_key(fallback: str, only_for: str) -> Any:
    """Declare `shaper_teeth`, likewise."""
    details = {"fallback": fallback, "only_for": only_for, "shapes_teeth": True, "group": KeyGroup.AXIS}
    return key(int, "Teeth of the pinion cutter", limits=(5, 2000), **details)
