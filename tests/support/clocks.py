"""Clocks in a few lines, and seeded ones of other sizes."""

from copy import deepcopy

import numpy as np
from gearwright import load_design

from .designs import EXAMPLES
from .random_designs import Dice

# The centre wheel and its pinion, the third wheel and its pinion, the escape wheel's teeth, and the period.
GOING_TRAINS = ((64, 8, 60, 8, 40, 1.5), (80, 10, 75, 10, 30, 2.0), (96, 8, 80, 8, 30, 1.0), (72, 8, 60, 9, 48, 1.25))
# The cannon pinion, the minute wheel, its pinion and the hour wheel.
MOTION_WORKS = ((15, 45, 12, 48), (12, 48, 15, 45), (20, 60, 16, 64), (10, 30, 8, 32))


def wall_clock(*without, **changes):
    """The example's tables without some of them, and with further keys for some of its gears."""
    tables = deepcopy(dict(load_design(EXAMPLES / "clock.toml").tables))
    for name, keys in changes.items():
        tables["gears"][name] |= keys
    return {name: table for name, table in tables.items() if name not in without}


def timer(**tables):
    """A weight, one pair, an escape wheel of 30 teeth that turns in 30 s, and a hand on that."""
    gears = {
        "wheel": {"teeth": 54},
        "drum": {"kind": "drum", "weight": 0.2, "drop": 400, "on_shaft_of": "wheel", "shaft_offset": -20},
        "pinion": {"teeth": 18},
        "escape": {"kind": "escape_wheel", "teeth": 30, "diameter": 80, "period": 1, "on_shaft_of": "pinion"},
        "hand": {"kind": "clock_hand", "length": 45, "on_shaft_of": "pinion"},
    }
    return {
        "defaults": {"module": 2, "face_width": 6, "tolerance": 0.02},
        "gears": gears,
        "pairs": [{"driver": "wheel", "driven": "pinion", "direction": 90}],
    } | tables


def random_clock(seed):
    """A going train with its weight. Most have motion work, and some a click, a seconds hand, a dial or a wall plate."""
    dice = Dice(seed)
    module, sheet = dice.pick(1.5, 2, 2.5), dice.pick(3, 4, 6)
    centre, third_pinion, third, escape_pinion, escape, period = dice.pick(*GOING_TRAINS)
    side = dice.pick(1, -1)
    drum = {"kind": "drum", "weight": round(dice.number(0.5, 4), 1), "on_shaft_of": "great"}
    drum |= dice.some(0.5, diameter=module * dice.count(10, 18, (1, 60)), drop=dice.count(400, 1500), cord=1)
    escapement = {"kind": "escape_wheel", "teeth": escape, "diameter": module * 48, "period": period}
    gears = {
        "great": {"teeth": centre + dice.count(20, 32)},
        "drum": drum,
        "centre_pinion": {"teeth": dice.count(14, 20)},
        "centre": {"teeth": centre, "on_shaft_of": "centre_pinion"},
        "third_pinion": {"teeth": third_pinion},
        "third": {"teeth": third, "on_shaft_of": "third_pinion"},
        "escape_pinion": {"teeth": escape_pinion},
        "escape": escapement | {"on_shaft_of": "escape_pinion"},
        "minute_hand": _hand("minutes", "centre", module * dice.number(40, 80, (2, 30))),
    }
    meshes = [
        ("great", "centre_pinion", 90 + dice.number(-25, 25)),
        ("centre", "third_pinion", 90 - side * dice.number(10, 45)),
        ("third", "escape_pinion", 90 + side * dice.number(10, 45)),
    ]
    if dice.chance(0.6):
        gears["ratchet"] = {
            "kind": "ratchet",
            "teeth": 16,
            "diameter": 18 * module,
            "click": True,
            "on_shaft_of": "great",
        }
        drum["on_shaft_of"] = "ratchet"
    if dice.chance(0.7):
        cannon, minute, minute_pinion, hour = dice.pick(*MOTION_WORKS)
        gears |= {
            "cannon": {"teeth": cannon, "on_shaft_of": "centre", "shaft_offset": 3 * (sheet + module)},
            "minute": {"teeth": minute},
            "minute_pinion": {"teeth": minute_pinion, "on_shaft_of": "minute", "shaft_offset": sheet + 12},
            "hour": {"teeth": hour},
            "hour_hand": _hand("hours", "hour", module * dice.number(25, 38)),
        }
        direction = 90 + side * dice.number(80, 110)
        meshes += [("cannon", "minute", direction), ("minute_pinion", "hour", direction + 180)]
    if escape * period == 60 and dice.chance(0.5):
        gears["second_hand"] = _hand("seconds", "escape", dice.number(25, 40, (40, 200)))
    return {
        "defaults": {"profile": "clock", "module": module, "face_width": sheet, "tolerance": 0.02},
        "gears": gears,
        "pairs": [
            {"driver": driver, "driven": driven, "direction": float(np.round(way, 3))} for driver, driven, way in meshes
        ],
        "frame": {"shaft": 2 * module} | dice.some(0.6, dial=True, wall=True),
        "making": {"process": dice.pick("laser", "laser", "fdm", "none")},
    }


def _hand(shows, gear, length):
    return {"kind": "clock_hand", "shows": shows, "length": round(length), "on_shaft_of": gear}
