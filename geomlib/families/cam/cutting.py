"""From a cam's keys to its blank, or to the reason why it cannot be made."""

from cmath import rect
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import ceil, cos, degrees, pi, radians

import numpy as np

from ...arrays import Complexes, Floats
from ...bodies.blank import Blank
from ...cache import cached
from ...curves.arcs import Arcs
from ...curves.fitting import fit_arcs
from ...curves.tooth import Curve, Role
from ...design.follower_keys import FollowerKeys
from ...errors import GearwrightError, figure, lower_limit, rounded_up, upper_limit
from ..common.plates import DesignedWheel
from ..common.wheels import check_sizes, make_wheel
from .disc import DiscCam, Mirror
from .geometry import Geometry, Roller, SlidingFace, SlidingRoller, SwingingFace, SwingingRoller
from .kinds import CamKeys
from .lifts import Lift, lift_of
from .limits import CamExtremes, Sizer

# In degrees.
_SLIDING_LIMIT, _SWINGING_LIMIT, _WIDEST_SWING = 30.0, 35.0, 90.0
# Under a flat face, the least radius of curvature as a share of the stroke.
_FLAT_CURVATURE = 0.25
# The scale as a share of the base radius, and the usual face in that scale. In mm, the thinnest usual face.
_SCALE, _FACE, _THINNEST_FACE = 1 / 15, 3.0, 4.0
# An automatic base circle is so many times as wide as the bore, and in mm at least so large.
_ROUND_BORE, _LEAST_AUTOMATIC = 1.6, 5.0


@cached(64)
def cut_cam(keys: CamKeys) -> Blank:
    lift = lift_of(keys, Mirror(keys.posture).hand if keys.posture else 1)
    _check_follower(keys, lift)
    if not keys.posture:
        return _stand_in(keys, lift)
    mirror = Mirror(keys.posture)
    sizer = _sizer(keys, lift, mirror)
    base = _automatic_base(keys, sizer) if isinstance(keys.base_radius, str) else keys.base_radius
    _check_base(keys, sizer, base)
    keys, face_width = _sized(keys, base)
    tolerance = keys.mesh_tolerance(keys.scale)
    check_sizes(keys, tolerance, keys.scale, face_width, base)
    outline = _outline(sizer.geometry, base, lift, tolerance).placed(rect(1, -radians(keys.delay)))
    return DiscCam.of(
        keys,
        base=make_wheel(keys, base, face_width, 2 * tolerance),
        outline=outline.mirrored().reversed() if mirror.is_clockwise else outline,
        root=base,
        face_width=face_width,
        own_figures={},
        cam=keys,
        sizer=sizer,
        mirror=mirror,
    )


def _sized(keys: CamKeys, base: float) -> tuple[CamKeys, float]:
    """Return the keys with their scale, and the face width."""
    scale = _SCALE * base
    return replace(keys, drive_scale=scale), keys.face_width or max(float(round(_FACE * scale)), _THINNEST_FACE)


def _stand_in(keys: CamKeys, lift: Lift) -> Blank:
    """Until it is known which way a cam turns, a disc takes its place."""
    stroke = lift.greatest * abs(complex(*keys.follower.pivot or (1, 0)))
    base = max(_round_bore(keys), 2 * stroke) if isinstance(keys.base_radius, str) else keys.base_radius
    keys, face_width = _sized(keys, base)
    wheel = make_wheel(keys, base, face_width, 2 * keys.mesh_tolerance(keys.scale))
    return DesignedWheel.of(
        keys, base=wheel, outline=Arcs.circle(base), root=base, face_width=face_width, own_figures={}
    )


def _check_follower(keys: CamKeys, lift: Lift) -> None:
    follower = keys.follower
    if not follower.pivot:
        if follower.arm:
            raise follower.refuse("arm", "needs a pivot to swing about. Give one, such as pivot = [80, 0].")
        return
    if abs(complex(*follower.pivot)) < 1:
        raise follower.refuse("pivot", "lies on the cam's axis, from which it is measured. Move it beside the cam.")
    if follower.roller and follower.offset:
        raise follower.refuse("offset", "is not for a roller that swings. Remove it, and move the pivot.")
    if lift.greatest > radians(_WIDEST_SWING):
        raise GearwrightError(
            f"{keys.place} swings its follower by {figure(degrees(lift.greatest))}°. With a pivot, a lift is in "
            f"degrees. Use at most {figure(_WIDEST_SWING)}."
        )


def _geometry(follower: FollowerKeys, lift: Lift, mirror: Mirror) -> Geometry:
    direction = follower.way
    if not follower.pivot:
        line = {"direction": mirror.from_plane(direction), "offset": mirror.hand * follower.offset}
        return SlidingRoller(radius=follower.roller / 2, **line) if follower.roller else SlidingFace(**line)
    pivot = complex(*follower.pivot)
    side = -1 if follower.direction is not None and (direction / pivot).imag < -1e-9 else 1
    swing = {"pivot": mirror.from_plane(pivot), "side": mirror.hand * side}
    if follower.roller:
        return SwingingRoller(radius=follower.roller / 2, arm=follower.arm, middle=lift.greatest / 2, **swing)
    return SwingingFace(offset=follower.offset, **swing)


def _sizer(keys: CamKeys, lift: Lift, mirror: Mirror) -> Sizer:
    follower = keys.follower
    geometry = _geometry(follower, lift, mirror)
    lever = abs(complex(*follower.pivot)) * cos(pi / 4) if follower.pivot else 1.0
    usual_radius = geometry.radius if isinstance(geometry, Roller) else _FLAT_CURVATURE * lever * lift.greatest
    return Sizer(
        geometry=geometry,
        lift=lift,
        pressure_limit=radians(keys.pressure_limit or (_SWINGING_LIMIT if follower.pivot else _SLIDING_LIMIT)),
        curvature_limit=keys.curvature_limit or usual_radius,
    )


def _round_bore(keys: CamKeys) -> float:
    """Return the least base radius that leaves room for the bore with a keyway, and for a hub."""
    hub = keys.hub.diameter / 2 + 0.5 if keys.hub else 0.0
    return max(_ROUND_BORE * keys.bore_diameter / 2 + 1, hub, _LEAST_AUTOMATIC)


def _automatic_base(keys: CamKeys, sizer: Sizer) -> float:
    if (base := sizer.least_base_for(sizer.is_good, _round_bore(keys))) is None:
        raise keys.refuse(
            "base_radius",
            f"finds no cam with pressure angles under {figure(degrees(sizer.pressure_limit))}° and radii of curvature "
            f"over {figure(sizer.curvature_limit)}. {sizer.gentler}, or give a base radius.",
        )
    return rounded_up(base, 3)


def _check_base(keys: CamKeys, sizer: Sizer, base: float) -> None:
    low, high = sizer.base_range
    if low <= base <= high:
        if (extremes := sizer.extremes(base)).can_run:
            return
        fault = _fault(keys, extremes)
    elif not keys.follower.pivot:
        fault = f"is out of the follower's reach, as {keys.follower.quote('offset')} passes beside it"
    else:
        reach = f", which is from {lower_limit(low)} to {upper_limit(high)}" if low < high else ""
        fault = f"is out of the reach of a follower at {keys.follower.quote('pivot')}{reach}"
    better = sizer.better_base(base)
    way_out = f"Use {figure(better)}" if better else sizer.gentler
    raise keys.refuse("base_radius", f"{fault}. {way_out}.")


def _fault(keys: CamKeys, extremes: CamExtremes) -> str:
    if extremes.least_radius > 0:
        steepest, place = (figure(degrees(angle), 1) for angle in (extremes.steepest, extremes.steepest_at))
        return f"gives a pressure angle of {steepest}° at {place}°, which would jam the follower"
    touching = "roller" if keys.follower.roller else "flat face"
    place = figure(degrees(extremes.sharpest_at), 1)
    return f"leaves the cam undercut at {place}°: no outline can give a {touching} so sharp a turn"


def _outline(geometry: Geometry, base: float, lift: Lift, tolerance: float) -> Arcs:
    """The contact goes clockwise round the cam, so the outline runs against θ."""
    points = partial(_on_cam, geometry, base, lift)
    curves = list[Curve]()
    for start, end in pairwise(lift.breaks[::-1].tolist()):
        ends = np.linspace(start, end, ceil((start - end) / (pi / 2) - 1e-9) + 1).tolist()
        curves += [Curve(Role.FLANK, points, *span) for span in pairwise(ends)]
    return Arcs.joined([fit_arcs(curves, pitch=400 * tolerance, turn=1)], closed=True)


def _on_cam(geometry: Geometry, base: float, lift: Lift, angles: Floats) -> Complexes:
    return geometry.contact(base, lift.at(angles)).points * np.exp(-1j * angles)
