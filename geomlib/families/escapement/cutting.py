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

# In modules.
_USUAL_FACE = 1.5


@cached(64)
def cut_wheel(keys: EscapeKeys, making: Making, sheet: float | None) -> EscapeWheel:
    """`sheet` is the thickness of a laser's stock."""
    sizes = EscapementSizes(keys, making)
    face_width = keys.face_width or sheet or float(f"{_USUAL_FACE * keys.scale:.1g}")
    check_keys(sizes)
    check_sizes(keys, sizes.tolerance, keys.scale, face_width, sizes.radius)
    check_works(sizes)
    stance = _stance(keys)
    root = sizes.radius - sizes.tooth.depth
    return EscapeWheel.of(
        keys,
        outline=stance.placed(wheel_outline(sizes.layout, sizes.tooth)),
        root=root,
        repeats=keys.teeth,
        face_width=face_width,
        base=make_wheel(keys, root, face_width, 2 * sizes.tolerance),
        own_figures=sizes.figures() | {"turning": "counter-clockwise" if stance.sense > 0 else "clockwise"},
        sizes=sizes,
        stance=stance,
    )


def _stance(keys: EscapeKeys) -> WheelStance:
    """Until the layout has shown how the wheel stands, any stance will do."""
    sense, up = (keys.posture.sense, keys.posture.up) if keys.posture else (-1, 1j)
    return WheelStance(sense=sense, up=up, to_anchor=up * rect(1, radians(keys.anchor_angle)))
