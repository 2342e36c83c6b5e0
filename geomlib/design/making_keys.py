"""The tables that say what holds a train, and how its parts are made."""

from dataclasses import dataclass

from ..hardware.bearings import BEARINGS
from ..hardware.motors import MOTORS
from ..hardware.screws import SCREWS
from .keys import AUTO, LENGTH, NONE, Table, key

_ALLOWANCE = {"unit": "mm", "limits": (0, 2)}
# What may follow a bearing's number, for its shields or seals.
SEALS = ("2rs", "rs", "zz", "2z", "z")


@dataclass(frozen=True, kw_only=True)
class OwnMotor(Table):
    """Any motor with a round body and tapped holes in its face."""

    bolts: int = key(int, "Number of tapped holes, evenly spaced", 4, limits=(2, 12))
    circle: float = key(float, "Diameter of the circle through them", required=True, **LENGTH)
    screw: str = key(str, "Their thread", "m3", words=tuple(SCREWS))
    pilot: float | None = key(
        float, "Diameter of the boss round the shaft, which centres it", fallback="the shaft and 4", **LENGTH
    )
    shaft: float = key(float, "Diameter of the shaft", required=True, **LENGTH)
    across_flats: float | None = key(
        float,
        "From the shaft's flat to its far side. As much as the shaft means that it is round",
        fallback="0.5 less than a shaft under 7, and else about seven eighths of it",
        **LENGTH,
    )
    diameter: float | None = key(float, "Diameter of the body", fallback="the circle and two screw heads", **LENGTH)
    length: float = key(float, "Length of the body", 40.0, **LENGTH)


@dataclass(frozen=True, kw_only=True)
class EndLoad(Table):
    """What a pulley, a sprocket or a wheel does to the end of a shaft, beside turning it."""

    radial: float = key(float, "The force across the shaft", 0.0, unit="N", limits=(0, 1e8))
    axial: float = key(float, "The force along the shaft, either way", 0.0, unit="N", limits=(0, 1e8))
    distance: float | None = key(
        float,
        "From where the shaft leaves the frame to the force",
        unit="mm",
        limits=(0, 1e4),
        fallback="half of what stands out",
    )
    direction: float | None = key(
        float,
        "The angle of the radial force from +X, in the frame of the shaft's first gear",
        unit="°",
        limits=(-360, 360),
        fallback="the worst",
    )


@dataclass(frozen=True, kw_only=True)
class Frame(Table):
    shaft: float | None = key(
        float,
        "Diameter of the shafts of gears that give no bore",
        fallback="the bearing's bore, or what suits the smallest gear",
        other_names=("shaft_diameter",),
        **LENGTH,
    )
    bearing: str = key(
        str,
        "For the shafts that it fits; auto takes the most usual one that has room",
        AUTO,
        words=(AUTO, *BEARINGS),
        endings=SEALS,
        other_names=("bearings",),
    )
    plates: bool = key(bool, "Plates or pedestals that hold the bearings. Without them, your own housing must", True)
    housing: bool = key(bool, "A closed, split housing with oil in it, in the place of plates or pedestals", False)
    dial: bool = key(bool, "A ring with the marks of hours and minutes, round the longest hand of a clock", False)
    wall: bool = key(bool, "A further plate behind all else, by which the frame hangs on a wall with +Y up", False)
    motor: str | OwnMotor = key(str, "The motor that turns the input", NONE, words=(NONE, *MOTORS), or_table=OwnMotor)
    motor_shaft: float | None = key(
        float, "Length of the motor's shaft, from its face", fallback="24; 21 on a NEMA 14", **LENGTH
    )
    thickness: float | None = key(
        float,
        "That of the plates, or of a housing's wall. Thin plates, and those for a laser, are flat and lie in twos",
        fallback="the widest bearing and 1.5; for a laser, the usual face width",
        unit="mm",
        limits=(1, 1000),
    )
    gap: float = key(
        float, "The gap from the gears to the plates, bearings or walls", 1.0, unit="mm", limits=(0.2, 1000)
    )
    screw: str = key(
        str, "The screws that hold the plates or halves together; auto suits the shaft", AUTO, words=(AUTO, *SCREWS)
    )
    overhang: float | None = key(
        float,
        "How far the input's and the output's shafts stand out",
        unit="mm",
        limits=(0, 1e4),
        fallback="20, or what a key there needs",
    )
    input_load: EndLoad | None = key(EndLoad, "An outside load on the end of the input's shaft")
    output_load: EndLoad | None = key(EndLoad, "An outside load on the end of the output's shaft")
    output: str = key(
        str,
        "The output ends in a key or a flat, a flange with a bolt circle, or a tube round a shaft on its axis",
        "shaft",
        words=("shaft", "flange", "hollow"),
    )


@dataclass(frozen=True, kw_only=True)
class Making(Table):
    process: str = key(
        str,
        "Filament printing, resin printing or laser cutting. It sets the default backlash, and allowances in the files",
        NONE,
        words=(NONE, "fdm", "resin", "laser"),
    )
    hole_allowance: float | None = key(
        float, "Added to the diameter of bores, seats and holes", fallback="0.15 for fdm, 0.08 for resin", **_ALLOWANCE
    )
    foot: float = key(float, "How far the first layer steps inward. Most slicers do that themselves", 0.0, **_ALLOWANCE)
    kerf: float | None = key(float, "Width of the laser's cut", fallback="0.2 for laser", **_ALLOWANCE)
    bed: tuple[float, float] = key(
        float,
        "The printer's bed, or the laser's sheet, along X and Y",
        (256.0, 256.0),
        unit="mm",
        limits=(10, 1e4),
        shape=(2,),
        or_one=True,
    )
    density: float | None = key(
        float,
        "For the masses of printed and cut parts",
        unit="g/cm³",
        limits=(0.01, 25),
        fallback="1.24 for fdm, 1.15 for resin, 1.19 for laser; otherwise the material's",
    )
    paper: str = key(str, "The sheet of the shop drawings", "a3", words=("a3", "a4", "letter"), other_names=("sheet",))
    drawing_number: str | None = key(
        str, "What the number of each drawing starts with", fallback="the initials of the design's name"
    )
    revision: str = key(str, "The revision of the drawings", "A")
    general_tolerances: str = key(
        str, "The classes of ISO 2768 for all that has no tolerance of its own", "mk", words=("fh", "mk", "cl")
    )
