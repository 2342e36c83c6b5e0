"""Cams as the tables of a design, random ones among them, and shapely's judgement of a follower on its cam."""

import random
from cmath import rect
from math import radians

import numpy as np
import shapely
from gearwright import read_design
from gearwright.geomlib.errors import GearwrightError
from gearwright.geomlib.solver import solve
from gearwright.geomlib.solver.jams import jams
from gearwright.geomlib.transforms import inverse

from .random_linkages import Sections, moved, overlaps

LAWS = ("harmonic", "cycloidal", "3-4-5", "4-5-6-7", "modified_trapezoid", "modified_sine")
# The reference followers, each with its lift, and with the point of the cam that it touches at 60°.
FOLLOWERS = {
    "roller": ({"roller": 20}, 20, 45.2258 + 22.6088j),
    "offset roller": ({"roller": 20, "offset": 5}, 20, 46.9640 + 18.6893j),
    "roller on an arm": ({"roller": 20, "pivot": [80, 0], "arm": 60}, 20, 49.2114 - 13.4153j),
    "flat": ({}, 20, 52.8506 + 8.4601j),
    "flat arm": ({"pivot": [80, 0]}, 10, 44.8956 - 13.3254j),
}


def cam_table(follower, lift=20, name="tappet", **more):
    """A cycloidal rise over 120°, a dwell of 60°, a fall over 90° and a dwell."""
    segments = [{"until": 120, "lift": lift}, {"until": 180}, {"until": 270, "lift": 0}]
    return {"base_radius": 40, "segments": segments, "follower": {"name": name, **follower}} | more


def lone_cam(follower, lift=20, **more):
    return {"cams": {"cam": cam_table(follower, lift, **more)}}


def reference(name, **more):
    follower, lift, _ = FOLLOWERS[name]
    return lone_cam(follower, lift, **more)


def camshaft(*cams, teeth=40, **more):
    """Return cams on the shaft of a wheel, which turns clockwise at half speed."""
    return {
        "defaults": {"module": 2, "face_width": 6},
        "gears": {"pinion": {"teeth": teeth // 2}, "wheel": {"teeth": teeth}},
        "pairs": [{"driver": "pinion", "driven": "wheel", "direction": 180}],
        "cams": {f"cam{number + 1}": {"on_shaft_of": "wheel", **cam} for number, cam in enumerate(cams)},
        "motion": {"turns": 2},
    } | more


def valve_gear(**more):
    """A tappet lifts a push rod, whose rocker opens a valve."""
    pins = {
        "foot": {"on": "tappet", "at": [70, 0]},
        "top": {"at": [-60, 190]},
        "rocker_shaft": {"fixed": True, "at": [-20, 195]},
        "nose": {"at": [30, 195]},
        "stem": {"at": [30, 150]},
    }
    links = {
        "push_rod": {"pins": ["foot", "top"]},
        "rocker": {"pins": ["rocker_shaft", "top", "nose"]},
        "shackle": {"pins": ["nose", "stem"]},
    }
    sliders = {"valve": {"pin": "stem", "direction": -90}}
    cam = cam_table({"roller": 14}, 8, base_radius=24)
    return camshaft(cam, pins=pins, links=links, sliders=sliders, **more)


def _segments(chance, stroke):
    count = chance.choice((2, 3, 4, 5))
    shares = np.cumsum([chance.uniform(1, 2) for _ in range(count)])
    ends = np.round(shares / shares[-1] * chance.choice((360, 360, 300)), 1)
    lifts = [stroke, *(chance.choice((None, round(stroke * chance.random(), 2))) for _ in range(count - 2)), 0]
    start = chance.choice((0, 0, 1))
    lifts = lifts[start:] + lifts[:start]
    return [
        {"until": float(end), "law": chance.choice(LAWS)} | ({} if lift is None else {"lift": lift})
        for end, lift in zip(ends, lifts, strict=True)
    ]


def _cam(chance, name, base, direction):
    follower = {"name": name, "direction": direction, "spring": chance.random() < 0.85}
    stroke = round(base * chance.uniform(0.1, 0.4), 2)
    if chance.random() < 0.6:
        follower["roller"] = max(round(base * chance.uniform(0.3, 0.8), 1), 5)
    if chance.random() < 0.4:
        pivot = rect(base * chance.uniform(2.2, 3), radians(direction + chance.choice((-60, 60))))
        follower["pivot"] = [round(pivot.real, 1), round(pivot.imag, 1)]
        stroke = round(chance.uniform(3, 10), 1)
        if "roller" in follower and chance.random() < 0.5:
            follower["arm"] = round(abs(pivot) * chance.uniform(0.75, 0.95), 1)
    if chance.random() < 0.4 and not follower.keys() >= {"pivot", "roller"}:
        follower["offset"] = round(base * chance.uniform(-0.2, 0.2), 1)
    cam = {"base_radius": chance.choice((base, base, base, "auto")), "follower": follower}
    cam["delay"] = chance.choice((0, round(chance.uniform(-360, 360))))
    if chance.random() < 0.2:
        angles = range(0, 360, chance.choice((5, 30)))
        points = [[angle, round(stroke * np.sin(radians(angle) / 2) ** 4, 2)] for angle in angles]
        return cam | {"lift": {"points": points}}
    return cam | {"segments": _segments(chance, stroke)}


def random_cams(seed):
    """Return up to three cams on a shaft, which may turn either way, point down or be tilted."""
    chance = random.Random(seed)
    base, direction = round(chance.uniform(12, 60), 1), chance.choice((90, 0, round(chance.uniform(-180, 180))))
    cams = [
        _cam(chance, f"follower{number + 1}", base, direction + chance.choice((0, 0, 180)))
        for number in range(chance.choice((1, 1, 2, 3)))
    ]
    tables = camshaft(*cams, teeth=2 * chance.randint(17, 40), motion={"turns": chance.choice((2, -2))})
    tables["gears"]["pinion"] |= {
        "orientation": chance.choice(([0, 0, 0], [0, 0, 0], [180, 0, 0], [90, 0, 30])),
        "start_angle": chance.choice((0, 37)),
    }
    return tables | ({"making": {"process": chance.choice(("fdm", "laser"))}} if chance.random() < 0.4 else {})


def gaps_on_cam(assembly, name, count=90):
    """Return how far a follower stands off its cam over a turn, and the deepest that one reaches into the other."""
    cam = assembly.design.followers[name]
    touching = f"{name}_roller" if f"{name}_roller" in assembly.added else name
    angles = np.linspace(0, 2 * np.pi / assembly.parts[cam].law.rate, count, endpoint=False)
    sections = Sections(assembly, angles)
    height = np.mean(sections.spans[touching])
    disc, rider = (sections.at(own, height) for own in (assembly.component_of(cam), touching))
    poses = inverse(sections.moves[assembly.component_of(cam)]) @ sections.moves[touching]
    gaps, depth = [], 0.0
    for placed in (moved(rider, pose) for pose in poses):
        gaps.append(disc.distance(placed))
        corners = shapely.points(shapely.get_coordinates(disc.intersection(placed)))
        depth = max(depth, *(shapely.distance(own.boundary, corners).max(initial=0) for own in (disc, placed)))
    return np.array(gaps), depth


def assert_rides_on_cam(assembly, name):
    """The two meshes may differ from their true outlines by their tolerances."""
    cam = assembly.design.followers[name]
    tolerance = assembly.parts[cam].body.tolerance + assembly.added[name].body.tolerance
    gaps, depth = gaps_on_cam(assembly, name)
    assert gaps.max() <= tolerance, f"{name} leaves its cam by {gaps.max()}"
    assert depth <= assembly.parts[cam].body.tolerance, f"{name} cuts {depth} into its cam"


def cam_trial(tables):
    """Return "refused", "warned" or "runs". A warning that parts overlap must be true, and no other parts may."""
    try:
        assembly = solve(read_design(tables))
    except GearwrightError as error:
        assert any(cause in str(error) for cause in ("undercut", "finds no cam", "in the way of", "reach")), error
        return "refused"
    for name in assembly.design.followers:
        assert_rides_on_cam(assembly, name)
    if any(" cross " in notice.message for notice in jams(assembly, running=False)):
        assert overlaps(assembly, 400), "a false warning"
        return "warned"
    assert not (found := overlaps(assembly)), f"{found} overlap"
    return "runs"
