"""From the keys of a ratchet to its blank: the usual sizes, and the refusal of what cannot work."""

from math import asin, atan, ceil, degrees, radians

from ...cache import cached
from ...design.keys import NONE
from ...errors import figure, listed, lower_limit, upper_limit
from ..common.wheels import check_sizes, make_wheel
from .kinds import RatchetKeys
from .mechanism import BOSS, RatchetMechanism
from .motion import Feed, just_dropped
from .pawl import PawlShape, shortest_pawl
from .teeth import PawlPath, RatchetTeeth
from .wheel import RatchetWheel

_FEWEST_TEETH = 6
# In modules.
_FACE, _DEPTH, _PAWL = 2.5, 1.2, 10.0
# In tip radii: the most of the usual depth and pawl, the usual pin, and the room between the pawl's arm and the tips.
_USUAL_DEPTH, _USUAL_PAWL, _PIN, _CLEARANCE = 0.15, 5 / 6, 0.1, 1 / 60
# In tip radii: the deepest teeth and the largest boss. With a boss on top of that radius, the longest pawl.
_DEEPEST, _LARGEST_BOSS, _LONGEST_PAWL = 0.4, 0.6, 1.1
# In mm. They are sizes both of screws and of circlips.
_PINS = (2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 20.0)
_THINNEST_USUAL_PIN, _LEAST_CLEARANCE = 3.0, 0.4
# The usual pawl is at least so many times as long as the shortest.
_OVER_SHORTEST = 1.05
# In degrees: the usual rake, by how much that is more than the angle of friction, and the thinnest nose of a pawl.
_USUAL_RAKE, _OVER_FRICTION, _THINNEST_NOSE = 15.0, 3.0, 8.0
# The project's estimates for dry metal, and for dry plastic or wood.
_FRICTION, _FRICTION_OF_PLASTIC = 0.2, 0.3


@cached(64)
def cut_ratchet(keys: RatchetKeys, process: str, sheet: float | None) -> RatchetWheel:
    """`sheet` is the thickness of a laser's stock."""
    if size := keys.second_size:
        raise keys.refuse(size, f"is a second size beside {keys.quote('diameter')}. Keep one.")
    if keys.teeth < _FEWEST_TEETH:
        raise keys.refuse("teeth", f"leaves no gap that a pawl fits. Use at least {_FEWEST_TEETH}.")
    friction = _friction(keys, process)
    teeth = _teeth(keys, friction)
    face_width = keys.face_width or sheet or float(f"{_FACE * keys.scale:.1g}")
    tolerance = keys.mesh_tolerance(keys.scale)
    check_sizes(keys, tolerance, keys.scale, face_width, teeth.tip_radius)
    if keys.hub and keys.hub.diameter > round(2 * teeth.tip_radius, 9):
        raise keys.hub.refuse(
            "diameter", f"is in the way of the pawl. Use at most {upper_limit(2 * teeth.tip_radius)}."
        )
    pin = _pin(keys, teeth)
    pawl = _pawl(keys, teeth, pin)
    mechanism = RatchetMechanism(keys=keys, pawl=pawl, pin=pin, thickness=face_width, feed=_feed(keys, pawl.path))
    return RatchetWheel.of(
        keys,
        outline=mechanism.handed(teeth.outline()),
        root=teeth.least_radius,
        repeats=keys.teeth,
        face_width=face_width,
        base=make_wheel(keys, teeth.least_radius, face_width, 2 * tolerance),
        mechanism=mechanism,
        process=process,
        friction=friction,
        own_figures=mechanism.figures() | {"pawl_friction": friction},
    )


def _friction(keys: RatchetKeys, process: str) -> float:
    if keys.pawl.friction is not None:
        return keys.pawl.friction
    return _FRICTION if process == NONE else _FRICTION_OF_PLASTIC


def _teeth(keys: RatchetKeys, friction: float) -> RatchetTeeth:
    radius = keys.scale * keys.teeth / 2
    depth = keys.tooth_depth or min(_DEPTH * keys.scale, _USUAL_DEPTH * radius)
    shallowest = 20 * keys.mesh_tolerance(keys.scale)
    if keys.tooth_depth and not round(shallowest, 9) <= depth <= round(_DEEPEST * radius, 9):
        limits = f"{lower_limit(shallowest)} to {upper_limit(_DEEPEST * radius)}"
        raise keys.refuse("tooth_depth", f"does not suit a wheel of this size. Use {limits}.")
    usual_rake = max(_USUAL_RAKE, ceil(degrees(atan(friction)) + _OVER_FRICTION))
    rake = usual_rake if keys.rake_angle is None else keys.rake_angle
    if rake >= degrees(asin(1 - depth / radius)):
        raise _no_gap(keys)
    return RatchetTeeth(count=keys.teeth, tip_radius=radius, root_radius=radius - depth, face_angle=radians(rake))


def _no_gap(keys: RatchetKeys) -> Exception:
    name = next((name for name in ("tooth_depth", "rake_angle") if name in keys.stated), "teeth")
    return keys.refuse(
        name,
        "leaves a gap too narrow for the nose of a pawl. Use more teeth, a smaller tooth_depth or rake_angle, or a "
        "longer pawl.",
    )


def _pin(keys: RatchetKeys, teeth: RatchetTeeth) -> float:
    if keys.pawl.pin is None:
        most = max(_PIN * teeth.tip_radius, min(_THINNEST_USUAL_PIN, teeth.tip_radius / 4), _PINS[0])
        return max(size for size in _PINS if size <= most + 1e-9)
    if keys.pawl.pin not in _PINS:
        raise keys.pawl.refuse("pin", f"is the size of no pin. Use one of {listed([*map(figure, _PINS)])}.")
    return keys.pawl.pin


def _pawl(keys: RatchetKeys, teeth: RatchetTeeth, pin: float) -> PawlShape:
    radius, boss = teeth.tip_radius, BOSS * pin
    clearance = max(_CLEARANCE * radius, _LEAST_CLEARANCE)
    # Its arm also needs room for the nose, and for the end of the spring.
    shortest = max(shortest_pawl(radius, boss + clearance), 2.5 * boss, 2 * teeth.depth)
    shortest, longest = round(shortest, 9), round(_LONGEST_PAWL * (radius + boss), 9)
    if boss > _LARGEST_BOSS * radius:
        if keys.pawl.pin and keys.pawl.pin > _PINS[0]:
            raise keys.pawl.refuse("pin", "is too thick for so small a wheel. Use a thinner one.")
        raise keys.refuse(keys.size_key, f"gives too small a wheel for a pin of {figure(pin)}. Use a larger one.")
    usual = max(min(_PAWL * keys.scale, _USUAL_PAWL * radius), ceil(10 * _OVER_SHORTEST * shortest) / 10)
    if (stated := keys.pawl.length) and not shortest <= stated <= longest:
        limits = f"{lower_limit(shortest)} to {upper_limit(longest)}"
        raise keys.pawl.refuse("length", f"does not suit the wheel and a pin of {figure(pin)}. Use {limits}.")
    pawl = PawlShape(path=PawlPath(teeth, stated or usual), boss=boss, clearance=clearance)
    if not pawl.fits(radians(_THINNEST_NOSE)):
        raise _no_gap(keys)
    return pawl


def _feed(keys: RatchetKeys, path: PawlPath) -> Feed | None:
    if not (lever := keys.lever):
        return None
    # A load takes back what the holding pawl needs to drop.
    usual = (path.least_swing(1) + just_dropped(path) + path.least_swing(2)) / 2
    feed = Feed(path, radians(lever.swing or float(f"{degrees(usual):.3g}")))
    if not feed.teeth:
        least = lower_limit(degrees(path.least_swing(1)))
        raise lever.refuse("swing", f"feeds nothing, as the pawl never drops behind a tooth. Use at least {least}.")
    return feed
