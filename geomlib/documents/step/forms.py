"""The faces of each sort of form, from its exact curves and surfaces."""

from dataclasses import replace
from functools import singledispatch

from ...arrays import Floats
from ...assembly.planetary import Carrier
from ...families.cylindrical.form import CylindricalGear
from ...families.noncircular.form import NoncircularGear
from ...families.turned.form import CLIMBS, TurnedGear
from ...families.worm.worm import Worm
from ...solids.bodies import Bar, Ring
from ...solids.toothing import Toothing
from ...teeth.sampling import sample_tooth
from .boundary import Face, UnfitError
from .outlines import rack_outline, round_outline, wheel_outline
from .swept import bar_faces, plate_faces, ring_faces, toothed_wall, upright_wall, wheel_faces
from .turned import turned_faces


@singledispatch
def faces_of(form: object) -> list[Face]:
    raise UnfitError("the part has no exact surfaces")


@faces_of.register
def _cylindrical(form: CylindricalGear) -> list[Face]:
    body, tooth, toothing = form.body, form.cut.tooth, form.toothing
    if isinstance(body, Bar):
        return bar_faces(toothed_wall(rack_outline(tooth, toothing.count, body.depth, form.tolerance), toothing))
    teeth = toothed_wall(wheel_outline(tooth, toothing.count, form.tolerance), toothing)
    return ring_faces(teeth, body.radius) if isinstance(body, Ring) else wheel_faces(teeth, body, form.tolerance)


@faces_of.register
def _noncircular(form: NoncircularGear) -> list[Face]:
    outline, half = round_outline(form.row.curves, form.row.repeats, form.tolerance), form.prism.face_width / 2
    return wheel_faces(upright_wall(outline, -half, half), form.prism.body, form.tolerance)


@faces_of.register
def _carrier(form: Carrier) -> list[Face]:
    return plate_faces(form.plate, form.tolerance)


@faces_of.register
def _worm(form: Worm) -> list[Face]:
    thread, tooth, tolerance = form.thread, form.transverse_tooth, form.tolerance
    lean = thread.hand * thread.radius / thread.advance
    toothing = Toothing(sample_tooth(tooth, tolerance), thread.starts, form.length, lean, False, tolerance)
    return wheel_faces(toothed_wall(wheel_outline(tooth, thread.starts, tolerance), toothing), form.body, tolerance)


@faces_of.register
def _turned(form: TurnedGear) -> list[Face]:
    upright, sense = form.smooth_sides, int(form.sense)

    def sides(rows: Floats, climbs: Floats) -> Floats:
        return form.own(upright(rows, climbs))[::sense]

    upper, lower = (tuple(form.placed(chain).tolist()) for chain in (form.body.upper, form.body.lower))
    body = replace(form.body, upper=upper, lower=lower)
    return turned_faces(sides, form.knots, CLIMBS, form.blank.gear.teeth, body, form.tolerance)
