"""The solids as an assembly drawing shows them: teeth as plain rings, and bearings with their balls or rollers."""

from dataclasses import dataclass, replace
from math import atan2
from typing import Any

import numpy as np

from ....arrays import Complexes
from ....bodies.blank import Blank
from ....bodies.body import Body
from ....cache import cached
from ....design import Gear
from ....design.part_keys import PartKeys
from ....hardware.bearings import BEARINGS, Bearing
from ....machine.hardware import bearing_name
from ....machine.parts import Part
from ....solids.booleans import as_manifold, feature_solid, library
from ....solids.features import matrix_of
from ..features import square_ended
from ..regions import region_of, united
from ..section import take_section
from ..shape import Projection

_FACETS = 120
_BEARINGS = {bearing_name(bearing): bearing for bearing in BEARINGS.values()}
# In radians, from the axis.
_ROLLER_LEAN = 0.22


@dataclass(frozen=True)
class StandIn:
    """Solids of manifold3d in the part's frame. A cut through `hatched` is hatched, and one through `plain` is not."""

    hatched: Any
    plain: Any | None = None
    # The reference cylinder of each row of teeth, as radius, bottom and top.
    pitches: tuple[tuple[float, float, float], ...] = ()
    # Whether it has teeth that are drawn as they are, so that it must not be turned against its mates.
    has_true_teeth: bool = False


def stand_in(part: Part, keys: PartKeys | None) -> StandIn:
    """A gear has `keys`. Lobes, pins and the grooves of pulleys have no module, and are drawn as they are."""
    if part.item and (bearing := _BEARINGS.get(part.item.description)):
        return _bearing(part.body, bearing)
    if isinstance(keys, Gear):
        return _gear(part.body)
    return replace(_plain(part.body), has_true_teeth=keys is not None)


@cached(256)
def _plain(body: Body) -> StandIn:
    return StandIn(as_manifold(body.solid()))


@cached(64)
def _gear(body: Body) -> StandIn:
    manifold3d, construction = library(), body.construction
    cores, rings, pitches = [], [], []
    for blank, place in construction.blanks:
        if not (parts := _core_and_ring(blank)):
            return replace(_plain(body), has_true_teeth=True)
        core, ring, is_cylindrical = parts
        pose = matrix_of(place)[:3]
        cores.append(core.transform(pose))
        rings.append(ring.transform(pose))
        if is_cylindrical and (diameter := blank.dimensions.pitch_diameter):
            _, _, low, _, _, high = rings[-1].bounding_box()
            pitches.append((diameter / 2, low, high))
    added, removed = (
        [
            as_manifold(feature_solid(feature, body.tolerance))
            for feature in construction.features
            if feature.adds == adds
        ]
        for adds in (True, False)
    )
    whole = manifold3d.Manifold.batch_boolean([*cores, *added], manifold3d.OpType.Add)
    teeth = manifold3d.Manifold.batch_boolean(rings, manifold3d.OpType.Add)
    # Teeth that reach into a larger gear, or into their own shaft, end there.
    hidden = [whole] if len(cores) > 1 else added
    return StandIn(
        hatched=manifold3d.Manifold.batch_boolean([whole, *removed], manifold3d.OpType.Subtract),
        plain=manifold3d.Manifold.batch_boolean([teeth, *removed, *hidden], manifold3d.OpType.Subtract),
        pitches=tuple(pitches),
    )


def _core_and_ring(blank: Blank) -> tuple[Any, Any, bool] | None:
    """Return what lies under the roots, the ring that the teeth sweep, and whether that is a cylinder's."""
    if not blank.dimensions.teeth:
        return None
    shape = Projection(square_ended(blank))
    if shape.slides or (section := take_section(shape)).tooth is None:
        return None

    def turned(loops: list[Complexes]) -> Any:
        return _revolved(region_of(loop.imag + 1j * shape.facing * loop.real for loop in loops))

    return turned(section.loops), turned([section.tooth]), shape.prismatic


def _revolved(region: Any) -> Any:
    return library().Manifold.revolve(region, _FACETS)


@cached(64)
def _bearing(body: Body, bearing: Bearing) -> StandIn:
    """The rolling elements are a picture only. They have no maker's sizes."""
    area = library().CrossSection
    section = as_manifold(body.solid()).rotate((-90, 0, 0)).slice(1e-6)
    _, low, _, high = section.bounds()
    height, width = (bearing.outside - bearing.bore) / 2, high - low
    centre = ((bearing.outside + bearing.bore) / 4, (low + high) / 2)
    if bearing.taper:
        # The rollers are nearest to the axis at the thick face of the cup.
        _, cup_low, _, cup_high = (
            section ^ area.square((0.2, 4 * width), True).translate((bearing.outside / 2, centre[1]))
        ).bounds()
        lean = np.degrees(atan2(_ROLLER_LEAN, 1)) * np.sign(cup_low + cup_high - low - high)
        element = area.square((0.36 * height, 0.6 * width), True).rotate(lean).translate(centre)
        gap = area.square((0.28 * height, 2 * width), True).rotate(lean).translate(centre)
    else:
        element = area.circle(min(0.3 * height, 0.4 * width), 32).translate(centre)
        gap = area.square((0.4 * height, 2 * width), True).translate(centre)
    return StandIn(hatched=_revolved(section - united([gap, element])), plain=_revolved(element))
