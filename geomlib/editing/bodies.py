"""Edits of a body that need other keys too, and the values that a frame and a process came out with."""

from math import ceil, hypot
from typing import Any

from ..bodies.blank import Blank
from ..design.keys import AUTO
from ..design.part_keys import SHAPE_KEYS
from ..design.processes import PROCESSES, hole_allowance, kerf
from ..design.tables import Tables, copied, gear_values
from ..frames.motor import motor_of
from ..hardware.bearings import BEARING_BORES
from ..hardware.screws import SCREWS, screw_for
from ..machine.assembly import Assembly
from ..solids.contours import Bore


def with_frame(tables: Tables, wanted: bool) -> dict[str, Any]:
    result = copied(tables)
    frame = result.pop("frame", {})
    return result | {"frame": frame} if wanted else result


def with_room_for(tables: dict[str, Any], gear: str, key: str, blank: Blank) -> dict[str, Any]:
    """Give a gear whose `key` was just set the bore and the hub that this needs, and drop what it replaces."""
    own, values = tables["gears"][gear], gear_values(tables, gear)
    replaced = {"fits": ("bore", "keyway", *SHAPE_KEYS), "bore_shape": ("across_flats",)}
    for name in replaced.get(key, ()):
        own.pop(name, None)
    needs_bore = key == "set_screw" or (key == "bore_shape" and values["bore_shape"] != "round")
    dimensions, hole = blank.dimensions, blank.core.bore or Bore(0.0)
    if not (bore := 2 * hole.radius) and needs_bore:
        most = (dimensions.root_diameter or dimensions.pitch_diameter or 12 * blank.envelope.scale) / 3
        own["bore"] = bore = float(max((size for size in BEARING_BORES if size <= most), default=round(most, 2)))
    if key == "set_screw":
        keys, hub = values[key], values.get("hub", {})
        screw = screw_for(bore) if keys.get("size", AUTO) == AUTO else SCREWS[keys["size"]]
        wall = screw.insert_length + 1 if keys.get("nut") == "insert" else screw.hex_nut + 1.5
        start = bore / 2 + hole.key_depth
        diameter = ceil(2 * (hypot(start + wall, screw.nut_flats / 2 + 0.1) + 1.5))
        length = ceil(dimensions.face_width + (1.2 * screw.nut_flats + 2) * (1 + (hub.get("side") == "both")))
        sizes = {"diameter": max(hub.get("diameter", 0.0), diameter), "length": max(hub.get("length", 0.0), length)}
        own["hub"] = hub | {name: float(size) for name, size in sizes.items()}
    return tables


def settled_values(assembly: Assembly) -> dict[str, float | None]:
    """Return what the keys of [frame] and [making] stand at where the design leaves them out."""
    frame, making = assembly.design.frame, assembly.design.making
    values = {
        "hole_allowance": hole_allowance(making),
        "kerf": kerf(making),
        "density": PROCESSES[making.process].density,
    }
    motor = frame and motor_of(frame)
    return values | dict(assembly.frame_sizes) | {"motor_shaft": motor and motor.shaft_length}
