"""Parts as they go to a printer or a laser: with room in their holes, a smaller first layer, or the kerf."""

from dataclasses import replace

from ..bodies.body import Body
from ..curves.arcs import Arcs
from ..curves.offsetting import TooNarrowError, offset_loop
from ..curves.template import Template
from ..design.making_keys import Making
from ..design.processes import hole_allowance, kerf
from ..errors import GearwrightError, figure, upper_limit
from ..solids.booleans import with_stepped_end
from ..solids.features import Prism
from ..solids.solid import Solid
from ..transforms import inverse
from .supports import lie_of

# In mm: a usual first layer.
_FIRST_LAYER = 0.2


def as_printed(name: str, body: Body, making: Making) -> Solid:
    """Return a part with its allowances, in its own frame."""
    if not making.foot:
        return _with_wider_holes(name, body, making)
    return as_laid(name, body, making).placed(inverse(lie_of(body.solid(), making.process).turn))


def as_laid(name: str, body: Body, making: Making) -> Solid:
    """Return a part with its allowances, turned as it lies on the bed. Its nominal shape decides how that is."""
    solid = _with_wider_holes(name, body, making).placed(lie_of(body.solid(), making.process).turn)
    try:
        return with_stepped_end(solid, -1, making.foot, _FIRST_LAYER, body.tolerance) if making.foot else solid
    except GearwrightError as error:
        raise making.refuse("foot", f"does not suit {name}: {error}") from None


def _with_wider_holes(name: str, body: Body, making: Making) -> Solid:
    growth, construction = hole_allowance(making) / 2, body.construction
    try:
        fitted = growth and any(isinstance(feature, Prism) and feature.fitted for feature in construction.features)
        solid = construction.solid(growth=growth) if fitted else body.solid()
        if fitted and solid.euler_number != body.solid().euler_number:
            raise GearwrightError("the holes would break through a wall. Use less, or leave more wall.")
    except GearwrightError as error:
        raise GearwrightError(f"making.hole_allowance = {figure(2 * growth)} does not suit {name}: {error}") from None
    return solid


def as_cut(name: str, template: Template, making: Making) -> Template:
    """Return the path of the beam's centre, which keeps half the kerf from the part."""
    if not (width := kerf(making)):
        return template

    def inside(loop: Arcs) -> Arcs:
        return offset_loop(loop.reversed(), width / 2, False).reversed()

    try:
        outside, hole = offset_loop(template.outside, width / 2, False), template.hole and inside(template.hole)
        return replace(template, outside=outside, hole=hole, cutouts=tuple(map(inside, template.cutouts)))
    except TooNarrowError as error:
        place = f"({figure(error.place.real, 2)}, {figure(error.place.imag, 2)})"
        way_out = f"less than {upper_limit(2 * error.room)}" if error.room else "a smaller kerf, or larger teeth"
        raise GearwrightError(
            f"making.kerf = {figure(width)} is wider than {name} has room for at {place}. Use {way_out}."
        ) from None
