"""The proportions of a joint, which its two forks and its cross share.

They let the forks clear each other up to `GREATEST_ANGLE`, β. A jaw reaches span/2 · sin β + width/2 toward the other
fork's body, which is less than the centre height. Two jaws can meet only where cos β is less than the width of a jaw
over that of the cross, and two bodies only where tan(β/2) is more than the centre height over their radius.
"""

from dataclasses import dataclass
from math import sqrt

# In degrees.
GREATEST_ANGLE = 45.0
# In mm.
USUAL_DIAMETER, DIAMETERS = 20.0, (10.0, 160.0)
# As shares of the diameter.
_CROSS, _JAW_WIDTH, _CENTRE_HEIGHT, _THICKEST_PIN = 0.52, 0.3, 0.54, 0.16
# The widest bore, with its keyways, that stays between the jaws.
WIDEST_BORE = 0.5
# The corners of the jaws keep so far inside the body's outline, as a share of its radius.
_INSIDE = 0.98
# In mm: the diameters of dowel pins, each with its shortest length, and all their lengths.
_PIN_DIAMETERS = {
    1.5: 4,
    2.0: 6,
    2.5: 6,
    3.0: 8,
    4.0: 8,
    5.0: 10,
    6.0: 12,
    8.0: 14,
    10.0: 18,
    12.0: 22,
    16.0: 26,
    20.0: 35,
}
_PIN_LENGTHS = (4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 35, 40, 45, 50, 55, 60, 65, 70)
# In pin diameters: from the middle of the cross to the floors of its holes, which so keep a wall between them.
_FLOOR = 0.6


@dataclass(frozen=True)
class JointSizes:
    diameter: float

    @property
    def scale(self) -> float:
        return self.diameter / 10

    @property
    def cross(self) -> float:
        """The side of the block."""
        return _CROSS * self.diameter

    @property
    def jaw_width(self) -> float:
        return _JAW_WIDTH * self.diameter

    @property
    def jaw_span(self) -> float:
        """Over both jaws."""
        return round(_INSIDE * sqrt(self.diameter**2 - self.jaw_width**2), 1)

    @property
    def centre_height(self) -> float:
        """From the inner face of a fork to the middle of the cross."""
        return _CENTRE_HEIGHT * self.diameter

    @property
    def pin_diameter(self) -> float:
        return max(size for size in _PIN_DIAMETERS if size <= _THICKEST_PIN * self.diameter)

    @property
    def pin_floor(self) -> float:
        return _FLOOR * self.pin_diameter

    @property
    def pin_length(self) -> float:
        """The length that ends nearest to the outer face of its jaw."""
        lengths = (length for length in _PIN_LENGTHS if length >= _PIN_DIAMETERS[self.pin_diameter])
        return min(lengths, key=lambda length: abs(self.pin_floor + length - self.jaw_span / 2))
