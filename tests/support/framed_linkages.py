"""Seeded linkages on every kind of drive and in every kind of frame, and their trial."""

import re
from functools import cache
from math import degrees

import numpy as np
from gearwright import GearwrightError, read_design
from gearwright.geomlib.solver import solve

from . import linkages
from .cams import random_cams, valve_gear
from .catalogue import assert_can_be_bought_and_fits
from .designs import codes
from .random_bodies import assert_apart, frame
from .random_designs import Dice
from .sliding import assert_holds_together

MECHANISMS = ("four-bar", "slider-crank", "yoke", "shaper", "walker", "triad", "two legs")
DRIVES = ("lone", "pinion", "two stages", "arm", "worm", "bevel", "belt", "planetary")
# A clear refusal starts with the place, and goes on to a way out.
REFUSAL = re.compile(r"(frame|gears|cams|pins)\b.*[.;:,] (Use|Give|Change|Move|Let|Remove|Name|Leave)\b.*")


def wiper(**more):
    """A four-bar on a worm wheel."""
    pins = {"a": {"on": "wheel", "at": [18, 0]}, "pivot": linkages.fixed(30, 90), "c": linkages.free(85, 60)}
    return {
        "defaults": {"module": 1.5, "tolerance": 0.05},
        "gears": {"worm": {"kind": "worm", "teeth": 1}, "wheel": {"kind": "worm_wheel", "teeth": 40}},
        "pairs": [{"driver": "worm", "driven": "wheel"}],
        "pins": pins,
        "links": {"coupler": linkages.bar("a", "c"), "rocker": linkages.bar("pivot", "c")},
    } | more


@cache
def framed(name, process="none", **frame):
    """One of the known linkages, with coarse teeth."""
    tables = {
        "four-bar": lambda: linkages.four_bar(100, 40, 120, 80),
        "slider-crank": linkages.slider_crank,
        "yoke": linkages.scotch_yoke,
        "shaper": linkages.shaper,
        "walker": linkages.walker,
        "wiper": wiper,
        "valve gear": valve_gear,
    }[name]()
    tables["defaults"] = {"tolerance": 0.02} | tables["defaults"]
    return solve(read_design(tables | {"frame": frame, "making": {"process": process}}))


def _mechanism(kind, dice):
    if kind in ("four-bar", "two legs"):
        span = dice.number(85, 130)
        tables = linkages.four_bar(span, 30, span * dice.number(0.9, 1.1), dice.number(65, 90), side=dice.pick(1, -1))
        if kind == "two legs":
            tables["pins"] |= {"hip": linkages.fixed(-span, 0), "knee": linkages.free(-span + 10, 70)}
            tables["links"] |= {"rod": linkages.bar("a", "knee", lengths=[span]), "leg": linkages.bar("hip", "knee")}
        return tables
    if kind == "slider-crank":
        return linkages.slider_crank(30, dice.number(90, 160), dice.pick(0, dice.number(-20, 20)))
    if kind == "yoke":
        return linkages.scotch_yoke(dice.pick(90, dice.number(60, 120)))
    return {"shaper": linkages.shaper, "walker": linkages.walker, "triad": linkages.triad}[kind]()


def _moved(tables, turn, shift):
    """Scale and turn a linkage by a complex number, and then shift it. Its crank pin stays in its own frame."""

    def moved(point):
        place = complex(*point) * turn + shift
        return [round(place.real, 6), round(place.imag, 6)]

    for pin in tables["pins"].values():
        pin["at"] = [pin["at"][0] * abs(turn), 0] if "on" in pin else moved(pin["at"])
    for link in (link for link in tables["links"].values() if "lengths" in link):
        link["lengths"] = [round(length * abs(turn), 6) for length in link["lengths"]]
    for slider in tables["sliders"].values():
        if "through" in slider:
            slider["through"] = moved(slider["through"])
        if "direction" in slider or "on" not in slider:
            slider["direction"] = slider.get("direction", 0) + degrees(np.angle(turn))


def _drive(kind, dice, radius, module):
    """Return the tables of a train whose part `crank` has room for a pin at that radius."""
    teeth = round(2 * (radius + 9) / module) + dice.count(3, 8)
    pinion, direction = {"teeth": dice.count(14, 22)}, dice.count(0, 360)
    pair = {"driver": "pinion", "driven": "crank", "direction": direction}
    arm = {"kind": "crank_arm", "radius": radius}
    if kind == "lone":
        return {"gears": {"crank": dice.pick({"teeth": teeth}, arm)}}
    if kind == "pinion":
        return {"gears": {"pinion": pinion, "crank": {"teeth": teeth}}, "pairs": [pair]}
    if kind == "two stages":
        gears = {"first": {"teeth": 18}, "wheel": {"teeth": 36}, "pinion": pinion | {"on_shaft_of": "wheel"}}
        first = {"driver": "first", "driven": "wheel", "direction": direction + dice.count(-60, 60)}
        return {"gears": gears | {"crank": {"teeth": teeth}}, "pairs": [first, pair]}
    if kind == "arm":
        gears = {"pinion": pinion, "wheel": {"teeth": 40}, "crank": arm | {"on_shaft_of": "wheel"}}
        return {"gears": gears, "pairs": [pair | {"driven": "wheel"}]}
    if kind == "worm":
        gears = {"pinion": {"kind": "worm", "teeth": 2}, "crank": {"kind": "worm_wheel", "teeth": teeth | 1}}
        return {"gears": gears, "pairs": [pair]}
    if kind == "bevel":
        gears = {"pinion": {"kind": "bevel", "teeth": 18}, "wheel": {"kind": "bevel", "teeth": 36}}
        gears["crank"] = arm | {"on_shaft_of": "wheel", "shaft_offset": dice.pick(-25, 45)}
        return {"gears": gears, "pairs": [pair | {"driven": "wheel"}]}
    if kind == "belt":
        pulley = {"kind": "pulley", "belt": "HTD 5M"}
        gears = {"pinion": pulley | {"teeth": 16}, "wheel": pulley | {"teeth": 32}}
        gears["crank"] = arm | {"on_shaft_of": "wheel"}
        return {"gears": gears, "pairs": [pair | {"driven": "wheel", "center_distance": dice.count(70, 110)}]}
    gears = {"sun": {"teeth": 18}, "planet": {"teeth": 18}, "ring": {"teeth": 54, "internal": True}}
    gears |= {"pinion": {"teeth": 24, "on_shaft_of": "carrier"}, "crank": {"teeth": teeth}}
    stage = {"sun": "sun", "planet": "planet", "ring": "ring", "carrier": "carrier", "fixed": "ring", "count": 3}
    return {"gears": gears, "planetary": [stage], "pairs": [pair], "motion": {"input": "sun"}}


def _place_of_crank(assembly):
    """Return its X and its centre in the plane of its linkage, which is its own mount if that is tilted."""
    mount, pose = assembly.parts["crank"].mount, assembly.rest_pose("crank")
    pose = pose if abs(mount[2, 2]) > 0.999 else np.linalg.inv(mount) @ pose
    return complex(*pose[:2, 0]), complex(*pose[:2, 3])


def framed_linkage(seed):
    """Draw until the linkage turns without a frame, so that a refusal is the frame's."""
    dice = Dice(seed)
    mechanism, drive = MECHANISMS[seed % len(MECHANISMS)], DRIVES[seed % len(DRIVES)]
    for _ in range(20):
        tables = {"sliders": {}} | _mechanism(mechanism, dice)
        scale, module = dice.number(0.6, 1.5), dice.pick(1, 1.5, 2)
        train = _drive(drive, dice, scale * tables["pins"]["a"]["at"][0], module)
        train["defaults"] = {"module": module, "face_width": dice.pick(3, 4, 6, 10), "tolerance": 0.02}
        train["making"] = {"process": dice.pick("none", "none", "fdm", "laser")}
        tables |= train | {"linkage": dice.some(0.15, pin_diameter=dice.pick(2, 3, 4), thickness=dice.pick(2, 6))}
        try:
            heading, centre = _place_of_crank(solve(read_design(train)))
            _moved(tables, scale * heading, centre)
            bare = solve(read_design(tables))
            if bare.linkages[0].motion.repeats and "parts_overlap" not in codes(bare):
                keys = frame(dice) | dice.some(0.1, plates=False) | dice.some(0.05, output="flange")
                return tables | {"frame": keys}
        except GearwrightError:
            continue
    return None


def framed_cams(seed):
    """Cams on a shaft, or now and then a whole valve gear."""
    dice = Dice(seed)
    for draw in range(20 * seed, 20 * seed + 20):
        tables = random_cams(draw) if seed % 6 else valve_gear(making={"process": dice.pick("none", "fdm", "laser")})
        tables["defaults"] = tables["defaults"] | {"tolerance": 0.02}
        try:
            if "parts_overlap" not in codes(solve(read_design(tables))):
                return tables | {"frame": frame(dice)}
        except GearwrightError:
            continue
    return None


def angles_of_cycle(assembly, count, seed=0):
    """Return angles of the input, one in each part of the first linkage's cycle."""
    reach = assembly.linkages[0].motion.reach
    shares = (np.arange(count) + np.random.default_rng(seed).random(count)) / count
    return reach.low + shares * (reach.high - reach.low)


def framed_linkage_trial(seed, make=framed_linkage):
    """Return "fits" once manifold3d, the rays and the dealers agree, "refused", or "no linkage" if none was drawn."""
    if not (tables := make(seed)):
        return "no linkage"
    try:
        assembly = solve(read_design(tables))
    except GearwrightError as error:
        assert REFUSAL.fullmatch(str(error)), str(error)
        return "refused"
    assert_can_be_bought_and_fits(assembly)
    assert_apart(assembly, angles_of_cycle(assembly, 8, seed))
    assert_holds_together(assembly)
    return "fits"
