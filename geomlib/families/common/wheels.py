"""From the keys bore, keyway, hub and rim to a wheel that holds together, for gears of any family."""

from ...design import Gear
from ...design.model import Keyway
from ...errors import GearwrightError, figure, lower_limit, upper_limit
from ...rating.parallel_keys import LARGEST_SHAFT, SMALLEST_SHAFT, standard_key
from ...solids.bodies import Step, Wheel
from ...solids.contours import Bore

# Blender keeps coordinates in 24 bits, which hold a part to about a tenth of this share of its size.
_FINEST = 1e-6


def check_sizes(gear: Gear, tolerance: float, module: float, face_width: float, radius: float) -> None:
    """Refuse a tolerance that does not suit the gear, and a face or a rim that is lost in it."""
    wall = 2 * tolerance
    if face_width <= wall:
        raise gear.refuse("face_width", f"is within the tolerance. Use more than {lower_limit(wall)}.")
    if gear.rim and gear.rim.thickness <= wall:
        raise gear.rim.refuse("thickness", f"is within the tolerance. Use more than {lower_limit(wall)}.")
    finest, coarsest = _FINEST * max(radius, face_width / 2), module / 10
    if not finest <= tolerance <= coarsest:
        path = f"{gear.path('tolerance')} = {figure(tolerance, 9)}"
        fault = "coarser than the teeth allow" if tolerance > coarsest else "finer than Blender holds at this size"
        raise GearwrightError(f"{path} is {fault}. Use {lower_limit(finest * 1.01)} to {upper_limit(coarsest)}.")


def make_wheel(gear: Gear, root: float, face_width: float, wall: float) -> Wheel:
    """Each step, and then the bore, must leave a wall inside what surrounds it."""
    steps: list[Step] = []
    room, around = root, f"the teeth (root diameter {figure(2 * root)})"
    if (rim := gear.rim) and rim.web is not None and rim.web != face_width:
        if not wall < rim.web < face_width:
            limits = f"more than {lower_limit(wall)} and less than {upper_limit(face_width)}"
            raise rim.refuse("web", f"does not fit the face width. Use {limits}.")
        if rim.thickness >= root - wall:
            raise rim.refuse("thickness", f"leaves no room for a web. Use less than {upper_limit(root - wall)}.")
        room = root - rim.thickness
        around = f"the rim (inside diameter {figure(2 * room)})"
        steps.append(Step(room, -rim.web / 2, rim.web / 2))
    if hub := gear.hub:
        if hub.diameter <= 2 * wall:
            raise hub.refuse("diameter", f"is within the tolerance. Use more than {lower_limit(2 * wall)}.")
        if hub.diameter / 2 >= room - wall:
            raise hub.refuse("diameter", f"does not fit inside {around}. Use less than {_below(2 * room, wall)}.")
        length = hub.length or face_width
        if length <= wall:
            raise hub.refuse("length", f"is within the tolerance. Use more than {lower_limit(wall)}.")
        room, around = hub.diameter / 2, f"the hub (diameter {figure(hub.diameter)})"
        low = -min(length, face_width) / 2
        steps.append(Step(room, low, low + length))
    return Wheel(tuple(steps), _bore(gear, room, around, wall))


def _below(diameter: float, wall: float) -> str:
    return upper_limit(diameter - 2 * wall)


def _bore(gear: Gear, room: float, around: str, wall: float) -> Bore | None:
    if not gear.bore_diameter:
        if gear.keyway and gear.stated["keyway"] == gear.place:
            raise gear.refuse("keyway", "needs a bore. Give one, or remove the keyway.")
        return None
    if gear.bore_diameter <= 2 * wall:
        raise gear.refuse("bore", f"is within the tolerance. Use more than {lower_limit(2 * wall)}, or 0 for none.")
    if gear.bore_diameter / 2 >= room - wall:
        raise gear.refuse("bore", f"leaves no wall under {around}. Use less than {_below(2 * room, wall)}.")
    bore = Bore(gear.bore_diameter / 2, *_keyway(gear, wall), gear.key_count or (2 if gear.key_type == "saddle" else 1))
    if bore.key_width and bore.sweep * bore.radius <= wall:
        raise gear.refuse("keyway", f"leaves no wall between {bore.key_count} keyways. Use fewer or narrower ones.")
    if bore.outer_radius >= room - wall:
        raise gear.refuse(
            "bore",
            f"with its keyway reaches Ø{figure(2 * bore.outer_radius)} and leaves no wall under {around}. "
            "Use a smaller bore or keyway.",
        )
    return bore


def _keyway(gear: Gear, wall: float) -> tuple[float, float]:
    keyway = gear.keyway
    if isinstance(keyway, Keyway):
        if not wall < keyway.width < gear.bore_diameter - wall:
            limits = f"more than {lower_limit(wall)} and less than {upper_limit(gear.bore_diameter - wall)}"
            raise keyway.refuse("width", f"does not fit the bore. Use {limits}.")
        if keyway.depth <= wall:
            raise keyway.refuse("depth", f"is within the tolerance. Use more than {lower_limit(wall)}.")
        return keyway.width, keyway.depth
    if not keyway:
        return 0.0, 0.0
    if key := standard_key(gear.bore_diameter):
        return key.width, key.height if gear.key_type == "saddle" else key.hub_depth
    raise gear.refuse(
        "keyway",
        f"has no standard size for a bore of {figure(gear.bore_diameter)}. Use a bore from {figure(SMALLEST_SHAFT)} to "
        f"{figure(LARGEST_SHAFT)}, or keyway = {{ width, depth }}.",
    )
