"""The keys of a part, in groups: its bore, its features, its place and its material. Teeth are in `tooth_keys`."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from math import inf
from typing import NamedTuple, Self

from ..hardware.bearings import BALL_BEARINGS, BEARINGS
from ..hardware.fits import BORE_FITS, KEYWAY_FITS
from ..hardware.motors import SHAFTS
from .body_keys import BORE_SHAPES, Holes, Hub, Keyway, Rim, SetScrew, Spokes
from .keys import AUTO, LENGTH, NONE, STRESS, KeyGroup, Table, key
from .making_keys import SEALS

COARSE, TORSION = "coarse", "torsion"
SHAPE_KEYS = ("bore_shape", "across_flats", "spline_teeth")
BORE_KEYS = ("fits", "bore", *SHAPE_KEYS, "bore_fit", "keyway", "key_type", "key_count", "keyway_fit")
# All that a gear has only if it sits on a shaft.
HUB_KEYS = (*BORE_KEYS, "shaft_bearings", "shoulder", "hub", "set_screw", "spokes", "joined")
# They put a whole train in its place, so one gear of each may state them.
STANDING_KEYS = ("position", "orientation", "start_angle")
# From the roughest to the finest.
FINISHES: tuple[str, ...] = ("commercial", "fine", "ground")
TREATMENTS = (
    "normalised", "cast", "grey_iron", "nodular_iron", "tempered_carbon", "through_hardened", "induction_hardened",
    "case_hardened", "nitrided", "tempered_nitrided",
)  # fmt: skip

_EXTERNAL = {"only_for": "external gears"}


class Play(NamedTuple):
    """The backlash of a part that states none, as a share of its scale: usually, and at most for a process."""

    usual: float
    most: float


class Click(Enum):
    """What the design's motion does with a ratchet whose pawl rides on a gear."""

    # The inputs turn the ratchet, and only through it the gear.
    DRIVES = auto()
    # They turn the gear, and only through it the ratchet.
    DRIVEN = auto()
    # They settle the turning of both, so the pawl passes nothing on.
    SLIPS = auto()


class Posture(NamedTuple):
    """How a part stands at rest in the plane of its linkage, and which way the design turns it."""

    # The plane's +X, in the part's own frame.
    heading: complex
    # −1 if its Z points against that of the plane.
    facing: int
    # +1 if it turns counter-clockwise about its own Z, and otherwise −1.
    sense: int
    # Against gravity, in its own frame: the assembly's +Z if its axis is tilted, and otherwise +Y.
    up: complex
    # Of a click. If it slips, the `sense` counts against its gear.
    click: Click | None = None
    # A weight or an escapement drives the design, whichever part is its input.
    is_held_back: bool = False


TOOTH_PLAY = Play(usual=0.025, most=0.15)
# For parts that keep their size. Pins do, as they are often bought: the part that runs on them takes all of the play.
NO_PLAY = Play(usual=0.0, most=0.0)


@dataclass(frozen=True, kw_only=True)
class BoreKeys(Table):
    fits: str = key(
        str,
        "A motor's shaft or a bearing, which sets the bore and its shape",
        NONE,
        words=(NONE, *SHAFTS, *BALL_BEARINGS),
        endings=SEALS,
        group=KeyGroup.BORE,
        **_EXTERNAL,
    )
    bore: float | str = key(
        float,
        "Diameter of the hole, over any corners; auto suits the shaft and the key that the load needs, and torsion a "
        "shaft for the torque alone",
        0.0,
        unit="mm",
        limits=(0, 1e5),
        other_names=("bore_diameter", "hole", "hole_diameter", "shaft"),
        words=(AUTO, TORSION),
        only_for="external gears",
        group=KeyGroup.BORE,
    )
    bore_shape: str = key(
        str, "Shape of the bore. A flat faces +X", "round", words=BORE_SHAPES, group=KeyGroup.FASTENING, **_EXTERNAL
    )
    across_flats: float | None = key(
        float,
        "Size of a shaped bore: from flat to flat, from the flat to the far side of a D, the width of a "
        "cross's arms, or a spline's minor diameter",
        fallback="0.9 of a D or a spline, 0.7 of a double D, 0.375 of a cross; sharp corners",
        group=KeyGroup.FASTENING,
        **_EXTERNAL,
        **LENGTH,
    )
    spline_teeth: int | None = key(
        int, "Number of teeth of a splined bore", limits=(3, 200), fallback="25", group=KeyGroup.FASTENING, **_EXTERNAL
    )
    bore_fit: str = key(
        str,
        "For the drawing: the bore's tolerance class of ISO 286",
        NONE,
        words=(NONE, *BORE_FITS),
        group=KeyGroup.BORE,
        **_EXTERNAL,
    )
    keyway: bool | Keyway = key(
        Keyway,
        "A slot in the bore, on +X; true takes the standard key",
        False,
        switch=True,
        only_for="external gears",
        group=KeyGroup.FASTENING,
    )
    key_type: str = key(
        str,
        "A saddle key lies on the shaft, so its standard slot is as deep as the key is high. Inch is ANSI B17.1",
        "parallel",
        words=("parallel", "saddle", "inch"),
        only_for="external gears",
        group=KeyGroup.FASTENING,
    )
    key_count: int | None = key(
        int,
        "Number of keyways, evenly spaced",
        limits=(1, 4),
        fallback="1, or 2 saddle keys",
        only_for="external gears",
        group=KeyGroup.FASTENING,
    )
    keyway_fit: str = key(
        str,
        "For the drawing: the tolerance class of the keyway's width",
        NONE,
        words=(NONE, *KEYWAY_FITS),
        group=KeyGroup.FASTENING,
        **_EXTERNAL,
    )
    shaft_bearings: str = key(
        str,
        "The two bearings of its shaft, in a frame; auto takes the smallest that last as long as the load asks",
        AUTO,
        words=(AUTO, *BEARINGS),
        endings=SEALS,
        group=KeyGroup.BORE,
        **_EXTERNAL,
    )
    shoulder: bool = key(
        bool,
        "Gives the bearing named in fits a shoulder to sit against, on the −Z side",
        False,
        group=KeyGroup.SHOULDER,
        **_EXTERNAL,
    )

    @property
    def bore_diameter(self) -> float:
        """The bore, once one that is "auto" has been given its number."""
        return 0.0 if isinstance(self.bore, str) else self.bore

    @property
    def shaft_diameter(self) -> float:
        """Of the shaft or pin that it sits on, which is thinner than a bore that holds a bearing."""
        return BALL_BEARINGS[self.fits].bore if self.fits in BALL_BEARINGS else self.bore_diameter


@dataclass(frozen=True, kw_only=True)
class FeatureKeys(Table):
    hub: Hub | None = key(Hub, "A boss around the bore", group=KeyGroup.FASTENING, **_EXTERNAL)
    set_screw: SetScrew | None = key(
        SetScrew,
        "Set screws through the part of the hub that stands out",
        other_names=("grub_screw", "setscrew"),
        group=KeyGroup.FASTENING,
        **_EXTERNAL,
    )
    spokes: Spokes | None = key(
        Spokes, "Openings between hub and rim", only_for="external gears with a web", group=KeyGroup.SPOKES
    )
    rim: Rim | None = key(
        Rim, "The material behind the teeth", fallback="solid, or 3 modules where it cannot be", group=KeyGroup.RIM
    )
    holes: Holes | None = key(
        Holes,
        "Lightening holes, a bolt circle, a crank pin's hole, or the fixings of a ring or a rack",
        only_for="gears with a web, rings and racks",
        other_names=("bolt_circle", "lightening_holes", "holes_diameter"),
        group=KeyGroup.HOLES,
    )
    chamfer: tuple[float, float] = key(
        float,
        "Size of the 45° chamfers on the ends of the teeth, below and above",
        (0.0, 0.0),
        unit="mm",
        limits=(0, 1000),
        shape=(2,),
        or_one=True,
        only_for="gears with cut teeth",
        group=KeyGroup.CHAMFER,
    )
    timing_mark: bool = key(
        bool, "A dot that faces each mate at frame 1", False, only_for="parts with teeth", group=KeyGroup.TIMING_MARK
    )


@dataclass(frozen=True, kw_only=True)
class PlaceKeys(Table):
    on_shaft_of: str | None = key(
        str,
        "Turns with the named gear or carrier, beside it on its axis",
        only_for="gears that turn",
        group=KeyGroup.AXIS,
    )
    joined: bool = key(
        bool,
        "With on_shaft_of: the two are one solid, named after the other",
        False,
        group=KeyGroup.FASTENING,
        **_EXTERNAL,
    )
    shaft_offset: float | None = key(
        float,
        "With on_shaft_of: how far its origin is above the other's",
        unit="mm",
        limits=(-1e5, 1e5),
        fallback="the nearest free place",
        only_for="gears that turn",
        group=KeyGroup.AXIS,
    )
    position: tuple[float, float, float] = key(
        float,
        "Puts this gear there, and its train with it. Without one, a further train stands beside the first",
        (0.0, 0.0, 0.0),
        unit="mm",
        limits=(-1e7, 1e7),
        shape=(3,),
    )
    orientation: tuple[float, float, float] = key(
        float,
        "Turns its train about the gear: about Z first, then Y, then X",
        (0.0, 0.0, 0.0),
        unit="°",
        limits=(-360, 360),
        shape=(3,),
    )
    start_angle: float | None = key(
        float,
        "Angle of the gear at frame 1. The rest of its train follows",
        unit="°",
        limits=(-360, 360),
        fallback="0 for the input",
        only_for="gears that turn",
        group=KeyGroup.START_ANGLE,
    )


@dataclass(frozen=True, kw_only=True)
class MaterialKeys(Table):
    material: str | None = key(str, "For the ratings: a name from the table of materials")
    finish: str | None = key(
        str,
        "For the ratings: commercially cut, finely hobbed or shaved, or ground flanks",
        words=FINISHES,
        fallback="what the speed calls for",
    )
    bending_stress: float | None = key(
        float, "Allowable stress for the classical rating", fallback="the material's", **STRESS
    )
    contact_stress: float | None = key(
        float, "Allowable stress for the classical rating", fallback="the material's", **STRESS
    )
    treatment: str | None = key(
        str,
        "The kind of steel or iron by ISO 6336-5, for that rating and the drawing",
        words=TREATMENTS,
        fallback="the material's",
        other_names=("heat_treatment",),
    )
    hardness: float | None = key(
        float,
        "Hardness of the flanks: HB, or HV if they are hardened",
        limits=(50, 1200),
        fallback="the material's, or the treatment's least",
    )
    contact_limit: float | None = key(
        float, "Endurance limit for contact, σHlim, in ISO 6336 and VDI 2736", fallback="from the material", **STRESS
    )
    bending_limit: float | None = key(
        float, "Endurance limit for bending, σFlim, in ISO 6336 and VDI 2736", fallback="from the material", **STRESS
    )
    yield_strength: float | None = key(
        float, "Yield strength, which gives the notch sensitivity of soft steel", fallback="from the hardness", **STRESS
    )
    roughness: float | None = key(
        float,
        "Roughness Rz of the flanks",
        unit="µm",
        limits=(0.1, 100),
        fallback="4.8 if ground, 8 if fine, otherwise 12",
    )
    root_roughness: float | None = key(
        float, "Roughness Rz of the root fillets", unit="µm", limits=(0.1, 200), fallback="20"
    )
    youngs_modulus: float = key(
        float, "Young's modulus, in place of the material's", 206_000.0, unit="MPa", limits=(1, 2e6), yields=True
    )
    poissons_ratio: float = key(float, "Poisson's ratio, in place of the material's", 0.3, limits=(0, 0.5), yields=True)


@dataclass(frozen=True, kw_only=True)
class PartKeys(MaterialKeys, PlaceKeys, FeatureKeys, BoreKeys):
    """A table under [gears]. Its kind says which of the groups of keys it may state; the others keep their defaults."""

    name: str = ""
    # What the design's process needs of its backlash, in mm. It is set before the part is cut.
    needed_backlash: float = 0.0
    # The scale of a part that takes it from its drive. The family sets it before the part is cut.
    drive_scale: float = 1.0

    kind: str = key(str, "The type of gear", "", other_names=("type",))
    face_width: float | None = key(
        float,
        "Length of the teeth",
        fallback="10 modules, or what suits the mesh",
        other_names=("width", "face"),
        **LENGTH,
    )
    backlash: float = key(
        float,
        "How much thinner than nominal a tooth is, along the reference circle",
        0.0,
        unit="mm",
        limits=(0, 100),
        fallback="0.025 module, or what the process needs. Pulleys, pins and clock teeth have a play of their own",
        starts_shared=True,
        yields=True,
        shapes_teeth=True,
        group=KeyGroup.BACKLASH,
    )
    tolerance: float | str | None = key(
        float,
        "Greatest distance from the mesh to the true surface; coarse is module / 50",
        words=(COARSE,),
        unit="mm",
        limits=(1e-6, 10),
        fallback="module / 1000",
    )

    @property
    def scale(self) -> float:
        """The length in which its tolerance and its play are reckoned: for a gear, the module that it states."""
        return self.drive_scale

    @property
    def size_key(self) -> str | None:
        """The key that gives its scale, if any does."""
        return None

    @property
    def is_sized(self) -> bool:
        return True

    @property
    def repeats(self) -> int:
        """How many times it engages its mate in a turn: once for each tooth, and once if it has none."""
        return 1

    @property
    def side(self) -> int:
        """1 for an external gear, 0 for one that slides and −1 for an internal one."""
        return 1

    @property
    def sector_teeth(self) -> int:
        """The teeth that stand, if not all do."""
        return 0

    @property
    def only_guides(self) -> bool:
        """Whether it is the idler of a belt or a chain."""
        return False

    @property
    def follower_name(self) -> str | None:
        """That of its follower, if it is a cam."""
        return None

    @property
    def keeps_time(self) -> bool:
        """Whether a pendulum sets its speed."""
        return False

    @property
    def needs_posture(self) -> bool:
        """Whether its shape depends on how it stands and which way it turns. The design is then laid out twice."""
        return False

    def in_posture(self, posture: Posture) -> "PartKeys":
        """Return it as it is cut to stand so, if it `needs_posture`."""
        return self

    @property
    def is_click(self) -> bool:
        """Whether it passes torque one way only to the gear that it is `on_shaft_of`, which is loose on that shaft."""
        return False

    @property
    def is_wound(self) -> bool:
        """Whether it is a click that the design turns the other way, so that its gear stands still."""
        return False

    @property
    def is_own_shaft(self) -> bool:
        """Whether a frame leaves it without a bore, and makes it one piece with its shaft."""
        return self.side > 0 and self.states("bore") and not self.bore

    @property
    def grips_shaft(self) -> bool:
        """Whether its round bore holds it on its shaft by friction, so that it can be set."""
        return False

    @property
    def thickest_shaft(self) -> float:
        """The most that a frame may choose for the gears on its line."""
        return inf

    @property
    def play(self) -> Play:
        return TOOTH_PLAY

    @property
    def has_open_backlash(self) -> bool:
        """Whether the design leaves its backlash to be chosen."""
        return "backlash" not in self.stated and self.play.most > 0

    def with_default_backlash(self, scale: float) -> Self:
        """Return the part as it is cut at that scale. A backlash that the design states is kept."""
        if "backlash" in self.stated:
            return self
        backlash = min(max(self.play.usual * scale, self.needed_backlash), self.play.most * scale)
        return replace(self, backlash=round(backlash, 6))

    def mesh_tolerance(self, scale: float) -> float:
        return scale / 50 if isinstance(self.tolerance, str) else self.tolerance or scale / 1000

    def states(self, name: str) -> bool:
        """Say whether a key is its own, and not from [defaults], which gears that cannot have it pass over."""
        return self.stated.get(name) == self.place
