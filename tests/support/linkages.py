"""Linkages whose motion is known, as the tables of a design."""

import cmath
import math
from copy import deepcopy


def on_crank(radius, pins, links=None, sliders=None, teeth=None, **more):
    """Return a design whose pin `a` lies on a gear, which is large enough for it."""
    teeth = teeth or int(radius) + 12
    tables = {
        "defaults": {"module": 2, "face_width": 6},
        "gears": {"crank": {"teeth": teeth}},
        "pins": {"a": {"on": "crank", "at": [radius, 0]}, **pins},
        "links": links or {},
        "sliders": sliders or {},
    }
    return tables | more


def fixed(x, y):
    return {"fixed": True, "at": [x, y]}


def free(x, y):
    return {"at": [x, y]}


def bar(*pins, lengths=None):
    return {"pins": list(pins)} | ({"lengths": lengths} if lengths else {})


def four_bar(frame, crank, coupler, rocker, side=1, **more):
    pins = {"pivot": fixed(frame, 0), "c": free(frame, side * rocker)}
    links = {"coupler": bar("a", "c", lengths=[coupler]), "rocker": bar("pivot", "c", lengths=[rocker])}
    return on_crank(crank, pins, links, **more)


def loaded_four_bar(**load):
    """Norton's example, with 10 N·m against the rocker."""
    tables = four_bar(100, 40, 120, 80)
    tables["links"]["rocker"] |= load or {"resistance": 10}
    return tables


def slider_crank(crank=40, rod=120, rail=0, **more):
    sliders = {"piston": {"pin": "wrist", "through": [0, rail], "direction": 0}}
    return on_crank(
        crank, {"wrist": free(crank + rod, rail)}, {"rod": bar("a", "wrist", lengths=[rod])}, sliders, **more
    )


def scotch_yoke(slot=90):
    sliders = {"yoke": {"through": [40, 0], "direction": 0}, "block": {"pin": "a", "on": "yoke", "direction": slot}}
    return on_crank(40, {}, sliders=sliders)


def whitworth():
    pins = {"pivot": fixed(0, -25), "b": free(35.7771, -7.1115), "ram_pin": free(154, -25)}
    links = {"lever": bar("pivot", "b", lengths=[40]), "rod": bar("b", "ram_pin", lengths=[120])}
    sliders = {"block": {"pin": "a", "on": "lever"}, "ram": {"pin": "ram_pin", "through": [0, -25]}}
    return on_crank(50, pins, links, sliders)


def shaper():
    """A slotted lever that rocks, and drives a ram."""
    pins = {"pivot": fixed(0, -90), "b": free(55, 75), "ram_pin": free(140, 85)}
    links = {"lever": bar("pivot", "b"), "rod": bar("b", "ram_pin")}
    sliders = {"block": {"pin": "a", "on": "lever"}, "ram": {"pin": "ram_pin"}}
    return on_crank(30, pins, links, sliders)


def hoecken(frame=2, length=2.5, scale=20):
    tables = four_bar(frame * scale, scale, length * scale, length * scale)
    tables["pins"]["pen"] = {"on": "coupler", "at": [2 * length * scale, 0]}
    return tables


def geared_five_bar():
    """The second gear has a gap toward the first, and so stands half a pitch from where its pin is on +X."""
    pin = cmath.rect(10, -math.pi / 40)
    return {
        "defaults": {"module": 1, "face_width": 6},
        "gears": {"crank": {"teeth": 80}, "second": {"teeth": 40}},
        "pairs": [{"driver": "crank", "driven": "second"}],
        "pins": {
            "a": {"on": "crank", "at": [15, 0]},
            "b": {"on": "second", "at": [pin.real, pin.imag]},
            "c": free(48, 50),
        },
        "links": {"left": bar("a", "c", lengths=[60]), "right": bar("b", "c", lengths=[55])},
    }


def triad():
    """A plate on three links, of which no two are a dyad."""
    pins = {"p": free(60, 0), "q": free(80, -10), "r": free(130, 20), "u": fixed(80, -70), "v": fixed(130, 90)}
    links = {"plate": bar("p", "q", "r"), "first": bar("a", "p"), "second": bar("u", "q"), "third": bar("v", "r")}
    return on_crank(10, pins, links)


def parallel_cranks():
    """Three cranks under one rod. By the count of its joints it could not move."""
    pins = {"o2": fixed(100, 0), "o3": fixed(60, 90), "b": free(120, 0), "c": free(80, 90)}
    return on_crank(20, pins, {"rod": bar("a", "b", "c"), "second": bar("o2", "b"), "third": bar("o3", "c")})


_WALKER = {
    "defaults": {"module": 1.5, "face_width": 4},
    "gears": {"crank": {"teeth": 50}},
    "pins": {
        "a": {"on": "crank", "at": [30, 0]},
        "hip": fixed(-76, -15.6),
        "b": free(-48, 63),
        "c": free(-54, -91),
        "d": free(-150, 16),
        "e": free(-118, -56),
        "foot": free(-86, -184),
    },
    "links": {
        "upper": bar("a", "b", lengths=[100]),
        "lower": bar("a", "c", lengths=[123.8]),
        "thigh": bar("hip", "b", "d", lengths=[83, 111.6, 80.2]),
        "inner": bar("hip", "c", lengths=[78.6]),
        "outer": bar("d", "e", lengths=[78.8]),
        "shin": bar("c", "e", "foot", lengths=[73.4, 131.4, 98]),
    },
}


def walker():
    """Jansen's leg, at twice its published lengths."""
    return deepcopy(_WALKER)


def _plate(first, degrees):
    return first + (70 + 20j) * cmath.rect(1, math.radians(degrees))


# For each case: its design, and where pins stand at angles of the crank.
REFERENCES = {
    "four-bar": (
        lambda: four_bar(100, 40, 120, 80),
        {("c", 40): 100 + cmath.rect(80, math.radians(57.325))},
    ),
    "parallelogram": (lambda: four_bar(100, 40, 100, 40), {("c", 270): 100 - 40j}),
    "slider-crank": (slider_crank, {("wrist", 60): 134.8913}),
    "offset rail": (lambda: slider_crank(rail=20), {("wrist", 60): 139.1035 + 20j}),
    "yoke": (scotch_yoke, {("yoke", 60): 20}),
    "Whitworth": (whitworth, {("b", 0): cmath.rect(40, math.radians(26.565)) - 25j, ("ram_pin", 0): 154.4363 - 25j}),
    "Hoecken": (hoecken, {("pen", 90): 80 + 80j, ("pen", 270): 80j}),
    "five-bar": (geared_five_bar, {("c", 0): 47.7273 + 50.2884j, ("c", 90): 44.9297 + 54.7658j}),
    "no dyad": (
        triad,
        {
            ("p", 90): 48.5657 - 1.8899j,
            ("r", 90): _plate(48.5657 - 1.8899j, 2.4628),
            ("p", 180): 39.5885 - 6.4019j,
            ("r", 180): _plate(39.5885 - 6.4019j, 9.0932),
        },
    ),
    "Jansen": (walker, {("foot", 0): 2 * (-43.160 - 91.757j), ("foot", 90): 2 * (-7.689 - 90.389j)}),
}
