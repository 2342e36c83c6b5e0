"""Keys that only some teeth have, but that the ratings read or choose."""

from dataclasses import dataclass

from ..hardware.fits import THICKNESS_FITS
from .keys import AUTO, LENGTH, Table, key
from .model import BALANCE, Gear

_AMOUNT = {"unit": "mm", "limits": (0, 10)}
_INVOLUTE = {"only_for": "cylindrical gears and racks with involute teeth"}
_ROUND = {"only_for": "cylindrical gears with involute teeth"}


@dataclass(frozen=True, kw_only=True)
class TipRelief(Table):
    amount: float = key(
        float, "Taken off at the tip, along the transverse line of action", 0.0, required=True, **_AMOUNT
    )
    length: float | None = key(
        float, "Along the line of action", fallback="down to the highest point of single contact", **LENGTH
    )
    shape: str = key(str, "How it grows toward the tip", "linear", words=("linear", "parabolic"))


@dataclass(frozen=True, kw_only=True)
class EndRelief(Table):
    amount: float = key(float, "Taken off each flank at both ends of the face", 0.0, required=True, **_AMOUNT)
    length: float | None = key(float, "From each end", fallback="a tenth of the face, and a module at most", **LENGTH)


@dataclass(frozen=True, kw_only=True)
class Crowned(Gear):
    crowning: float = key(
        float,
        "Taken off each flank at the ends of the face, along a parabola",
        0.0,
        only_for="involute cylindrical gears and racks, bevel gears and conical pinions",
        before="tolerance",
        other_names=("lead_crowning", "crown"),
        **_AMOUNT,
    )


@dataclass(frozen=True, kw_only=True)
class Rated(Crowned):
    """A gear whose teeth the ratings can judge, thicken and relieve."""

    thicken: float | str = key(
        float,
        "Thickens the teeth and keeps their height. A mate that gives none is thinned as much",
        0.0,
        unit="mm",
        limits=(-100, 100),
        words=(BALANCE,),
        yields=True,
        before="clearance",
        shapes_teeth=True,
        **_INVOLUTE,
    )
    tip_relief: TipRelief | str | None = key(
        TipRelief,
        "Takes the flanks back toward the tips. A number is the amount, and auto suits it and its mate to the load",
        words=(AUTO,),
        short_for="amount",
        before="tolerance",
        **_INVOLUTE,
    )
    end_relief: EndRelief | None = key(
        EndRelief,
        "Takes the flanks back toward both ends of the face. A number is the amount",
        short_for="amount",
        before="tolerance",
        **_INVOLUTE,
    )
    accuracy: int | None = key(
        int,
        "Flank tolerance class of ISO 1328-1; 1 is the finest",
        limits=(1, 11),
        fallback="none on the drawing, and 8 in a rating",
        other_names=("quality", "accuracy_class", "grade"),
        before="tolerance",
        **_ROUND,
    )
    thickness_fit: str | None = key(
        str,
        "Allowance and tolerance of the tooth thickness by DIN 3967, such as cd25. The teeth are cut to its middle",
        before="tolerance",
        pattern=THICKNESS_FITS,
        **_ROUND,
    )
