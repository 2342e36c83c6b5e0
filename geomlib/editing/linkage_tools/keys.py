"""Reads and sets one key of a pin, a link or a slider."""

from typing import Any

from ...design.tables import Tables, copied
from ...errors import GearwrightError
from ...machine.assembly import Assembly
from ...transforms import inverse
from ..linkages.carrying import in_plane, plane_for
from ..linkages.elements import elements_of, lengths_of
from ..linkages.poses import LinkagePose, as_direction, as_point, linkage_with


def settled_key(assembly: Assembly, tables: Tables, name: str, key: str) -> Any:
    """Return what an element states, or else what the key came out as. It is None if neither is known."""
    own = tables[elements_of(tables)[name]][name]
    if key in own:
        return lengths_of(own) if key == "lengths" else own[key]
    pose, placed = LinkagePose.at_rest(assembly), linkage_with(assembly, name)
    line = pose.lines.get(name)
    match key:
        case "lengths":
            return pose.sides(own) or None
        case "through" if line:
            return as_point(line.start)
        case "direction" if line:
            return as_direction(line.direction)
        case "diameter" if placed and name in placed.pins:
            return placed.pins[name].sizes.diameter
        case "width" if placed and name in placed.rooms:
            return tables.get("linkage", {}).get("width") or 2 * placed.rooms[name].sweep.radius
    return None


def settled_sizes(assembly: Assembly) -> dict[str, float]:
    """Return what the keys of [linkage] came out as, in the first linkage that has a link."""
    for name, link in assembly.design.links.items():
        if not link.width and (placed := linkage_with(assembly, name)):
            room, pin = placed.rooms[name], placed.pins[link.pins[0]]
            return {
                "pin_diameter": pin.sizes.diameter,
                "width": 2 * room.sweep.radius,
                "thickness": room.high - room.low,
            }
    return {}


def with_key(assembly: Assembly, tables: Tables, name: str, key: str, value: Any) -> dict[str, Any]:
    """Set a key, or with None leave it out. A pin that gets another holder stays where it is."""
    result, section = copied(tables), elements_of(tables)[name]
    own = result[section][name]
    if own.get(key) == value:
        return result
    if section == "pins" and key in ("on", "fixed"):
        _give_holder(assembly, result, name, value if key == "on" else None, fixed=key == "fixed" and bool(value))
    elif value is None:
        own.pop(key, None)
    else:
        own[key] = value
    if key == "pins":
        # They were those between other pins.
        own.pop("lengths", None)
    return result


def with_component(assembly: Assembly, tables: Tables, name: str, key: str, index: int, value: float) -> dict[str, Any]:
    """Set one number of a point, a force or a link's lengths. The others stay what they are."""
    whole = list(settled_key(assembly, tables, name, key) or [])
    if key == "lengths" and index >= len(whole):
        raise GearwrightError(f"{name} has no such length yet. Give it two or three pins that are built.")
    whole = whole or [0.0, 0.0]
    whole[index] = value
    return with_key(assembly, tables, name, key, whole)


def _give_holder(assembly: Assembly, tables: dict[str, Any], name: str, host: str | None, fixed: bool) -> None:
    pin, pose = tables["pins"][name], LinkagePose.at_rest(assembly)
    place = pose.pins.get(name) if "on" in pin or not pin.get("fixed") else None
    place = complex(*pin["at"]) if place is None else place
    if host and (frame := pose.frame_of(tables, host)):
        place = (place - frame[0]) / frame[1]
    elif host and host in (*assembly.parts, *assembly.added):
        placed = linkage_with(assembly, name)
        plane = placed.plane if placed and placed.motion.linkage.driven else plane_for(assembly, host)
        place = in_plane(inverse(assembly.rest_pose(host)) @ plane, place)
    for key in ("on", "fixed"):
        pin.pop(key, None)
    pin |= {"at": as_point(place)} | ({"on": host} if host else {"fixed": True} if fixed else {})
