"""The plate by which a frame hangs on a wall. It stands on posts behind all else, with an ear above and one below."""

from collections.abc import Sequence
from math import asin, cos, pi

import numpy as np

from ..curves.arcs import Arcs
from ..curves.hulls import hull_of
from ..errors import figure
from ..machine.hardware import made, sheet
from ..solids.features import Prism, hole
from .fitting import bolt_margin
from .rings import Bolts
from .site import FrameSite, upright

# In mm, for wood screws of 5 mm: the radii of the holes for the shank and for the head, and the height of the head.
_SHANK, _HEAD, HEAD_HEIGHT = 2.75, 6.0, 5.0
# In mm: the length of the keyhole's slot, and the radius of an ear.
_SLOT, _EAR = 12.0, 14.0


def add_wall_plate(
    site: FrameSite, face: float, all_bolts: Sequence[Bolts], circles: Sequence[tuple[complex, float]]
) -> None:
    """Its front is at the height `face`. The ears stand beyond the `circles` of all before it, for a screwdriver."""
    thickness = site.thickness
    screws = [(place, bolts.screw) for bolts in all_bolts for place in bolts.places.tolist()]
    across = np.array([place.real for place, _ in screws])
    middle = float(across.min() + across.max()) / 2
    top = complex(middle, max(centre.imag + radius for centre, radius in circles) + _HEAD + _SLOT)
    bottom = complex(middle, min(centre.imag - radius for centre, radius in circles) - _HEAD)
    outline = hull_of([*((place, 2 * bolt_margin(screw)) for place, screw in screws), (top, _EAR), (bottom, _EAR)])
    through = -1.0, thickness + 1
    features = [
        sheet(outline, thickness),
        Prism(_keyhole().placed(1, top), *through, outlined=True),
        hole(_SHANK, bottom, *through),
        *(hole(screw.clearance_hole / 2, place, *through) for place, screw in screws),
    ]
    label = f"Wall plate, {figure(thickness)} thick, for two wood screws of 5 mm, {figure(abs(top - bottom), 1)} apart"
    site.add("wall_plate", made(features, label), upright(0j, face - thickness))


def _keyhole() -> Arcs:
    """The screw rests at 0, in the upper end of the slot."""
    opening = asin(_SHANK / _HEAD)
    neck = complex(_SHANK, _HEAD * cos(opening) - _SLOT)
    points = [_SHANK, 1j * _SHANK, -_SHANK, -neck.conjugate(), -1j * (_SLOT + _HEAD), neck, _SHANK]
    return Arcs(np.array(points, np.complex128), np.array([pi / 2, pi / 2, 0, pi - opening, pi - opening, 0]))
