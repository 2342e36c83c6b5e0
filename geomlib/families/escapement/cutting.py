"""From the keys of an escape wheel to its blank."""

from cmath import rect
from math import radians

from ...cache import cached
from ...design.making_keys import Making
from ..common.wheels import check_sizes, make_wheel
from .faults import check_keys, check_works
from .kinds import EscapeKeys
from .outlines import wheel_outline
from .sizes import EscapementSizes
from .wheel import EscapeWheel, WheelStance

# The usual face is the least of so many modules, this share of the radius, and so many mm.
_FACE_IN_MODULES, _FACE_OF_RADIUS, _WIDEST_FACE = 1.5, 0.2, 20.0


@cached(64)
def cut_wheel(keys: EscapeKeys, making: Making, sheet: float | None) -> EscapeWheel:
    """`sheet` is the thickness of a laser's stock."""
    sizes = EscapementSizes(keys, making)
    usual_face = min(_FACE_IN_MODULES * keys.scale, _FACE_OF_RADIUS * sizes.radius, _WIDEST_FACE)
    face_width = keys.face_width or sheet or float(f"{usual_face:.1g}")
    check_keys(sizes)
    check_sizes(keys, sizes.tolerance, keys.scale, face_width, sizes.radius)
    check_works(sizes)
    stance = _stance(keys)
    turning = "counter-clockwise" if stance.sense > 0 else "clockwise"
    root = sizes.radius - sizes.tooth.depth
    return EscapeWheel.of(
        keys,
        outline=stance.placed(wheel_outline(sizes.layout, sizes.tooth)),
        root=root,
        repeats=keys.teeth,
        face_width=face_width,
        base=make_wheel(keys, root, face_width, 2 * sizes.tolerance),
        own_figures=sizes.figures() | {"bob_thickness": keys.bob_thickness or face_width, "turning": turning},
        sizes=sizes,
        stance=stance,
    )


def _stance(keys: EscapeKeys) -> WheelStance:
    """Until the layout has shown how the wheel stands, any stance will do."""
    sense, up = (keys.posture.sense, keys.posture.up) if keys.posture else (-1, 1j)
    return WheelStance(sense=sense, up=up, to_anchor=up * rect(1, radians(keys.anchor_angle)))
