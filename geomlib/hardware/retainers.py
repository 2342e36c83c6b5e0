"""What keeps parts in their places along a shaft, by the diameter of the shaft."""

from typing import NamedTuple


class Circlip(NamedTuple):
    """A retaining ring of DIN 471. It stands `width` from the bottom of its groove, and its lugs `lug`."""

    shaft: float
    thickness: float
    groove: float
    width: float
    lug: float

    @property
    def groove_width(self) -> float:
        return self.thickness + (0.1 if self.thickness < 2 else 0.15)

    @property
    def depth(self) -> float:
        return (self.shaft - self.groove) / 2


class Collar(NamedTuple):
    """A shaft collar of DIN 705 A, which comes with its set screw."""

    shaft: float
    outside: float
    width: float


# fmt: off
CIRCLIPS: dict[float, Circlip] = {row[0]: Circlip(*row) for row in (
    (3, 0.4, 2.8, 0.8, 1.9), (4, 0.4, 3.8, 0.9, 2.2), (5, 0.6, 4.8, 1.1, 2.5), (6, 0.7, 5.7, 1.3, 2.7),
    (8, 0.8, 7.6, 1.5, 3.2), (10, 1, 9.6, 1.8, 3.3), (12, 1, 11.5, 1.8, 3.3), (15, 1, 14.3, 2.2, 3.6),
    (17, 1, 16.2, 2.3, 3.8), (20, 1.2, 19, 2.6, 4), (25, 1.2, 23.9, 3, 4.4), (30, 1.5, 28.6, 3.5, 5),
    (35, 1.5, 33, 3.9, 5.6), (40, 1.75, 37.5, 4.4, 6), (45, 1.75, 42.5, 4.7, 6.7), (50, 2, 47, 5.1, 6.9),
    (55, 2, 52, 5.4, 7.2), (60, 2, 57, 5.8, 7.4),
)}
COLLARS: dict[float, Collar] = {row[0]: Collar(*row) for row in (
    (2, 6, 3.5), (3, 7, 5), (4, 8, 5), (5, 10, 6), (6, 12, 8), (8, 16, 8), (10, 20, 10), (12, 22, 12), (15, 25, 12),
    (20, 32, 14), (25, 40, 16), (30, 45, 16), (35, 56, 16), (40, 63, 18), (45, 70, 18), (50, 80, 18), (55, 80, 18),
    (60, 90, 20),
)}
# The outside diameters of the shim washers of DIN 988. They stack up to any multiple of a step.
SHIMS: dict[float, float] = {
    3: 6, 4: 8, 5: 10, 6: 12, 8: 14, 10: 16, 12: 18, 15: 21, 17: 24, 20: 28, 25: 35, 30: 42, 35: 45, 40: 50, 45: 55,
    50: 62, 55: 68, 60: 75,
}
# fmt: on


def retainer_choices(diameter: float, has_lathe: bool) -> list[Circlip | Collar]:
    """Return those for a shaft, in the order of choice. A circlip needs a groove."""
    circlip, collar = CIRCLIPS.get(diameter), COLLARS.get(diameter)
    return [retainer for retainer in ((circlip, collar) if has_lathe else (collar, circlip)) if retainer]


SHIM_STEP = 0.1
# Plain round spacers for screws are sold in these lengths.
POST_LENGTHS = (5, 10, 15, 20, 25, 30, 35, 40, 45, 50)
