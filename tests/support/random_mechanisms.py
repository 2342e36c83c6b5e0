"""A seeded belt, chain, cycloidal drive, Geneva drive or other mechanism, and its trial by manifold3d."""

import json
from itertools import combinations

import numpy as np
from gearwright import GearwrightError, read_design
from gearwright.geomlib.documents.report import report
from gearwright.geomlib.families.belt.sizes import BELTS, CHAINS
from gearwright.geomlib.hardware import TOLERANCE
from gearwright.geomlib.solver import solve

from . import random_designs
from .claims import NO_EXCUSES, judge_warnings
from .designs import nominal
from .judges import assert_sound, thickness
from .random_bodies import add_features
from .random_designs import Dice
from .refusals import judge_refusal
from .remedies import follow


def _loop(dice, size, wheel, guide, count_key):
    """Two to four wheels inside the loop, and sometimes one outside."""
    dice.module, gears, pairs = size.pitch / np.pi, {}, []
    for name in "abcd"[: dice.pick(2, 2, 2, 3, 4)]:
        gears[name] = dice.gear(teeth=dice.count(12, 40, (3, 90)), **wheel())
    span = dice.module * sum(each["teeth"] for each in gears.values()) / len(gears) + 6 * size.pitch
    start = dice.number(-180, 180)
    for number, name in enumerate(list(gears)[1:]):
        distance = span * dice.number(1.2, 1.8, (0.2, 3))
        pairs.append({"driver": "a", "driven": name, "direction": start + 55 * number, "center_distance": distance})
    if dice.chance(0.3):
        gears["i"] = guide()
        aside = {"direction": start - dice.number(15, 40), "center_distance": pairs[0]["center_distance"] * 0.6}
        pairs.insert(1, {"driver": "a", "driven": "i", **aside})
    if dice.chance(0.5):
        del pairs[-1]["center_distance"]
        pairs[0] |= dice.some(0.4, **{count_key: 2 * dice.count(35, 60, (5, 100))})
    return {"gears": gears, "pairs": pairs}


def _belt(dice):
    name = dice.pick(*BELTS)

    def pulley():
        play = dice.some(0.4, backlash=dice.module * dice.number(0, 0.2, (0, 2)))
        return {"kind": "pulley", "belt": name, "flanges": bool(dice.chance(0.5))} | play

    def idler():
        own = dice.some(0.6, diameter=dice.module * dice.number(10, 25, (1, 40)), flanges=True)
        return {"kind": "idler"} | own | dice.some(0.2, outside=False)

    return _loop(dice, BELTS[name], pulley, idler, "belt_teeth")


def _chain(dice):
    name = dice.pick(*CHAINS)
    guide = {"kind": "sprocket", "teeth": dice.count(9, 18), "outside": True}
    return _loop(dice, CHAINS[name], lambda: {"kind": "sprocket", "chain": name}, lambda: guide, "links")


def _cycloidal(dice):
    pins = dice.count(6, 30, (2, 70))
    radius = dice.module * pins * dice.number(1.5, 3)
    disc = {"kind": "cycloidal_disc", "teeth": pins - dice.pick(*[1] * 20, 2)}
    disc |= dice.some(0.6, eccentricity=radius / pins * dice.number(0.3, 0.8, (0, 1.2)))
    disc |= dice.some(0.5, bore=radius * dice.number(0.3, 0.45, (0, 2)), backlash=dice.module * dice.number(0, 0.2))
    ring = {"kind": "pin_ring", "teeth": pins, "pin_circle": 2 * radius}
    ring |= dice.some(0.6, pin_diameter=radius / pins * dice.number(1.5, 3.5, (0, 8)))
    tables = {"gears": {"a": disc, "b": ring}, "pairs": [{"driver": "a", "driven": "b"}]}
    if dice.chance(0.6):
        own = dice.some(
            0.3, pin_circle=radius * dice.number(1, 1.2, (0, 2)), pin_diameter=radius * dice.number(0.06, 0.15, (0, 1))
        )
        tables["gears"]["c"] = {"kind": "output_pins", "teeth": dice.count(3, 8, (1, 20))} | own
        tables["pairs"].append({"driver": "a", "driven": "c"})
    output = list(tables["gears"])[-1] if "c" in tables["gears"] else "a"
    output, held = dice.pick((output, "b"), (output, "b"), ("b", output))
    carrier = {"planets": ["a"], "count": dice.count(0.6, 2.4, (1, 4))}
    return tables | {"carriers": {"e": carrier}, "motion": {"input": "e", "output": output, "held": [held]}}


def _geneva(dice):
    distance = dice.module * dice.number(20, 50)
    crank = {"kind": "crank"} | dice.some(0.6, pin_diameter=distance * dice.number(0.03, 0.1, (0, 0.6)))
    gears = {"a": crank, "b": {"kind": "geneva", "teeth": dice.count(3, 10, (1, 30))}}
    for gear in gears.values():
        gear |= dice.some(
            0.5, bore=distance * dice.number(0.03, 0.1, (0, 1)), backlash=dice.module * dice.number(0, 0.1, (0, 2))
        )
    pair = {"driver": "a", "driven": "b", "direction": dice.number(-180, 180)}
    return {"gears": gears, "pairs": [pair | dice.some(0.8, center_distance=distance)]}


def _pair(dice, first, second, keys=None, **defaults):
    defaults |= {"module": dice.module} | dice.some(0.5, backlash=dice.module * dice.number(0, 0.06))
    pair = {"driver": "a", "driven": "b", "direction": dice.number(-180, 180)} | (keys or {})
    return {"defaults": defaults, "gears": {"a": first, "b": second}, "pairs": [pair]}


def _clock(dice):
    wheel, pinion = dice.gear("spur", dice.count(30, 100, (5, 200))), dice.gear("spur", dice.count(6, 16, (3, 40)))
    tables = _pair(dice, wheel, pinion, profile="clock")
    if dice.chance(0.6):
        hand = {"kind": "clock_hand", "on_shaft_of": "b", "length": dice.module * dice.number(20, 60, (0, 20)) + 30}
        tables["gears"]["hand"] = hand | dice.some(0.5, bore=dice.number(2, 8, (0, 40)), face_width=dice.number(1, 4))
    if dice.chance(0.6):
        drum = {"kind": "drum", "on_shaft_of": "a", "weight": dice.number(0.1, 5), "drop": dice.number(300, 2000)}
        tables["gears"]["drum"] = drum | dice.some(0.5, diameter=dice.number(15, 60, (0, 15)), bore=dice.number(3, 10))
    return tables


def _sector(dice):
    first, second, keys = random_designs.PAIRINGS[dice.pick(0, 0, 0, 1, 2)](dice)
    gear = first if second["kind"] == "rack" or dice.chance(0.2) else second
    gear["sector"] = dice.number(60, 300, (0, 400))
    turns = gear["sector"] / 360 * gear["teeth"] / first["teeth"] * dice.number(0.1, 0.6, (0, 2))
    turns = min(turns, 0.1) if second["kind"] == "rack" else turns
    motion = {"turns": turns * dice.pick(1, -1), "swing": bool(dice.chance(0.6))}
    return _pair(dice, first, second, keys) | {"motion": motion}


def _drawn(dice):
    lobes, mate_lobes = dice.count(0.6, 4.4), dice.count(0.6, 4.4)
    angles = np.linspace(0, 2 * np.pi, lobes * dice.pick(4, 7, 60), endpoint=False)
    radii = 1 + sum(
        dice.number(0, 0.25, (0, 1)) / (order * lobes) ** 1.5 * np.cos(order * lobes * angles + dice.number(0, 6))
        for order in (1, 2)
    )
    points = 20 * dice.module * radii * np.exp(1j * angles)
    ratio = {"curve": np.stack([points.real, points.imag], axis=1).tolist(), "lobes": [lobes, mate_lobes]}
    first = {"kind": "noncircular", "teeth": lobes * dice.count(36 / lobes, 60 / lobes)}
    tables = _pair(dice, first, {"kind": "noncircular"}, {"ratio": ratio})
    del tables["defaults"]["module"]
    return tables


def _offset_face(dice):
    first, second, _ = random_designs.PAIRINGS[4](dice)
    if first["kind"] == "conical":
        first["kind"] = "spur"
    return _pair(dice, first, second, {"offset": dice.module * second["teeth"] * dice.number(-0.15, 0.15, (-0.4, 0.4))})


def _globoid(dice):
    first, second, _ = random_designs.PAIRINGS[6](dice)
    first |= {"enveloping": True} | dice.some(0.3, face_width=dice.module * dice.number(4, 9, (0, 30)))
    if dice.chance(0.9):
        second = dice.gear("worm_wheel", second["teeth"])
    return _pair(dice, first, second)


def _with_arm(dice, tables, host):
    """Sometimes a crank arm turns with the input."""
    if dice.chance(0.4):
        arm = {"kind": "crank_arm", "radius": dice.number(2, 60), "on_shaft_of": host, "shaft_offset": -300}
        tables["gears"]["arm"] = arm | dice.some(0.5, bore=dice.number(2, 20), arm_angle=dice.number(-180, 180))
    return tables


def _lead_screw(dice):
    pitch, starts = 2 * dice.module, dice.pick(1, 1, 2, 4, 7)
    thread = {"diameter": pitch * dice.number(3, 8, (1, 3)), "pitch": pitch, "starts": starts}
    if dice.chance(0.3):
        thread, pitch, starts = dice.pick(("T8", 2, 4), ("Tr10x2", 2, 1), ("Tr20x8(P4)", 4, 2))
    screw = {"kind": "lead_screw", "thread": thread, "hand": dice.pick("left", "right")}
    screw |= {"length": pitch * dice.number(12, 20, (2, 12))} | dice.some(0.3, bore=pitch * dice.number(0.5, 1, (0, 6)))
    nut = {"kind": "lead_nut", "length": pitch * dice.number(2, 5, (0, 20))}
    nut |= dice.some(0.4, backlash=pitch * dice.number(0, 0.15, (0, 0.5)), flange={"holes": dice.count(1, 8)})
    pair = {"driver": "a", "driven": "b", "direction": dice.number(-180, 180)}
    pair |= dice.some(0.3, nut_offset=pitch * dice.number(-4, 4), friction=dice.number(0, 0.3, (0, 1)))
    motion = {"turns": dice.number(-6, 6) / starts}
    return _with_arm(dice, {"gears": {"a": screw, "b": nut}, "pairs": [pair], "motion": motion}, "a")


def _hooke(dice):
    """One joint, or two in a row."""
    size = dice.some(0.6, diameter=dice.number(12, 120, (1, 200)))
    gears, pairs = {}, []
    for driver, driven in ("ab", "cd")[: dice.pick(1, 2)]:
        for name in (driver, driven):
            own = dice.some(0.4, bore=dice.number(2, 6, (0, 50)), fork_angle=dice.number(-180, 180))
            gears[name] = {"kind": "fork"} | size | own | dice.some(0.3, backlash=dice.number(0, 0.25, (0, 2)))
        bend = dice.pick(45, dice.number(0, 45, (0, 90)))
        pairs.append({"driver": driver, "driven": driven, "shaft_angle": bend, "direction": dice.number(-180, 180)})
    if "c" in gears:
        gears["c"] |= {"on_shaft_of": "b"} | dice.some(0.5, joined=True)
    tables = {"gears": gears, "pairs": pairs, "motion": {"turns": 1, "input": dice.pick("a", "a", "b")}}
    return _with_arm(dice, tables, "a")


def _ratchet(dice):
    """It holds, feeds or is a click, alone or on the shaft of a pair."""
    teeth, job = dice.count(8, 60, (3, 200)), dice.pick("hold", "hold", "feed", "feed", "click", "wound")
    module = max(dice.module, 1.0)
    diameter, pitch = module * teeth, 360 / teeth
    wheel = {"kind": "ratchet", "teeth": teeth} | dice.pick({"module": module}, {"diameter": diameter})
    wheel |= dice.some(
        0.3,
        tooth_depth=module * dice.number(0.6, 1.3, (0, 6)),
        rake_angle=dice.number(12, 25, (0, 45)),
        face_width=module * dice.number(1, 5),
        bore=diameter * dice.number(0.1, 0.3, (0, 1)),
        hub={"diameter": diameter * dice.number(0.4, 0.6), "length": module * dice.number(6, 9)},
    )
    wheel["pawl"] = dice.some(
        0.3,
        length=diameter * dice.number(0.45, 0.7, (0, 2)),
        direction=dice.number(-180, 180),
        pin=dice.pick(2, 2, 3, 3, 8),
        spring=False,
    )
    if job == "feed":
        wheel["lever"] = dice.some(
            0.6,
            swing=min(pitch * dice.number(1.3, 3.5, (0.5, 12)), 150),
            length=diameter * dice.number(1.5, 2, (0, 2)),
            direction=dice.number(-180, 180),
        )
    gears, pairs = {"a": wheel}, []
    motion = {"turns": dice.pick(-1, 1) * dice.number(3, 8) / teeth}
    if job in ("click", "wound") or dice.chance(0.6):
        size = {"kind": "spur", "module": module, "face_width": 4 * module}
        is_click = job in ("click", "wound")
        gears["b"] = size | {"teeth": 2 * teeth + 30 if is_click else dice.count(18, 2 * teeth + 20)}
        gears["c"] = size | {"teeth": dice.count(18, 40)}
        pairs.append({"driver": "b", "driven": "c", "direction": dice.number(-180, 180)})
        wheel |= {"on_shaft_of": "b"} | ({"click": True} if is_click else dice.some(0.2, joined=True))
        motion["input"] = "a" if job == "wound" else dice.pick("a", "a", "c")
    if job == "wound":
        wheel["locks"] = "clockwise" if motion["turns"] > 0 else "counter-clockwise"
    wheel |= dice.some(0.2, orientation=[dice.pick(0, 90, 180), 0, dice.number(-180, 180)])
    process = dice.pick("none", "laser", "fdm" if module > 1 else "resin")
    return {"gears": gears, "pairs": pairs, "motion": motion, "making": {"process": process}}


def _escapement(dice):
    """Alone, or on the pinion of a wheel."""
    teeth = dice.count(12, 48, (3, 120))
    usual = min(90 / teeth, 6)
    wheel = {"kind": "escape_wheel", "teeth": teeth, "module": dice.module}
    wheel |= dice.some(
        0.25,
        lift_angle=usual * dice.number(0.7, 1.1, (0, 4)),
        lock_angle=usual * dice.number(0.2, 0.4, (0, 2)),
        drop_angle=60 / teeth * dice.number(0.9, 1.4, (0, 3)),
        amplitude=usual * dice.number(1, 1.3, (0, 4)),
        tooth_depth=dice.module * dice.number(2, 2.5, (0, 9)),
        tip_width=dice.module * dice.number(0, 0.1, (0, 1)),
        front_lean=dice.number(9, 12, (0, 40)),
        anchor_span=teeth // 4 + dice.pick(-0.5, 0.5),
        anchor_angle=dice.number(-40, 40, (-180, 180)),
        period=dice.number(1.5, 2.5, (0, 9)),
        bob_diameter=dice.number(30, 90, (0, 900)),
        pendulum_side="front",
    )
    motion = {"turns": dice.number(-2, 2)} | dice.some(0.5, real_time=True)
    if dice.chance(0.4):
        return {"gears": {"e": wheel}, "motion": motion}
    tables = _pair(
        dice, dice.gear("spur", dice.count(30, 60)), dice.gear("spur", dice.count(17, 24)), {"direction": 90}
    )
    tables["gears"]["e"] = wheel | {"on_shaft_of": "b"}
    return tables | {"motion": motion}


MECHANISMS = (
    _belt,
    _chain,
    _cycloidal,
    _geneva,
    _clock,
    _sector,
    _drawn,
    _offset_face,
    _globoid,
    _lead_screw,
    _hooke,
    _escapement,
    _ratchet,
)


def random_mechanism(seed, among=MECHANISMS):
    """The seed goes through the mechanisms in turn. Some get a gear stage on a shaft, or features.

    Where it states no backlash, every other round has none.
    """
    dice = Dice(seed)
    dice.module = dice.pick(0.5, 1, 2, 5)
    make = among[seed % len(among)]
    tables = {"defaults": {}, "motion": {"turns": 0.1 if make is _clock else 1}} | make(dice)
    tables["defaults"]["tolerance"] = dice.module / dice.pick(50, 100, 300)
    if make in (_belt, _chain, _geneva) and dice.chance(0.3):
        stage = {"p": {"teeth": 14, "on_shaft_of": "b"}, "q": {"teeth": 25}}
        tables["gears"] |= {name: keys | {"kind": "spur", "module": dice.module} for name, keys in stage.items()}
        tables["pairs"].append({"driver": "p", "driven": "q", "direction": dice.number(-180, 180)})
    tables = add_features(dice, tables) if dice.chance(0.15) else tables
    return tables if seed // len(among) % 2 else nominal(tables)


def placed_bodies(assembly, bodies, angle):
    return {
        name: bodies[part.body_name].transform(assembly.poses(name, np.array([angle]))[0, :3])
        for name, part in assembly.components.items()
    }


def assert_engaged(assembly, angles, plays=None, excuses=NO_EXCUSES):
    """At each angle no two parts overlap, and none stands farther from what drives it than its play allows.

    A wheel on a loop is driven by the belt or the chain. `plays` are by the names of a pair.
    """
    parts = assembly.components
    bodies = {name: assert_sound(body.solid()) for name, body in assembly.component_bodies.items()}
    for angle in angles:
        placed = placed_bodies(assembly, bodies, angle)
        boxes = {name: np.reshape(body.bounding_box(), (2, 3)) for name, body in placed.items()}

        def near(one, other, reach, boxes=boxes):
            return (boxes[one][0] < boxes[other][1] + reach).all() and (boxes[other][0] < boxes[one][1] + reach).all()

        for one, other in combinations(placed, 2):
            if (not parts[one].whole or parts[one].whole != parts[other].whole) and near(one, other, 0):
                tolerance = parts[one].body.tolerance + parts[other].body.tolerance
                deepest = tolerance + excuses.depth(one, other)
                assert thickness(placed[one] ^ placed[other]) <= deepest, f"{one} overlaps {other}"
        for one, others, play in _drives(assembly, plays or {}):
            if any(excuses.may_part(one, other) for other in others):
                continue
            reach = play + 2 * parts[one].body.tolerance
            gaps = (placed[one].min_gap(placed[each], 2 * reach) for each in others if near(one, each, reach))
            assert any(gap <= reach for gap in gaps), f"a gap at {one}"


def _drives(assembly, plays):
    """Yield a part, those of which one must touch it, and the play. A guide may have no roller seated."""
    links = [name for name, part in assembly.components.items() if part.whole]
    for name, part in assembly.components.items():
        if part.keeps_time:
            # The wheel is free only while it drops.
            yield name, [assembly.component_of(part.member)], assembly.parts[part.member].body.envelope.scale / 2
    for mesh in assembly.meshes:
        play, loop = plays.get(mesh.pairing.pair.names, 0), getattr(mesh.pairing, "loop", None)
        if between := assembly.between(mesh):
            yield from ((assembly.component_of(name), between[1:], play) for name in (mesh.driver, mesh.driven))
        elif not loop:
            yield assembly.component_of(mesh.driver), [assembly.component_of(mesh.driven)], play
        for name in (mesh.driver, mesh.driven) if loop else ():
            if loop.wrap(name).pitches >= 1 or not loop.path.linked:
                yield assembly.component_of(name), links, play + 2 * TOLERANCE + _shortening(assembly, name)


def _shortening(assembly, name):
    """An idler inside a belt stands where real teeth end. Those that are drawn end at the shallowest groove's floor."""
    gears = assembly.design.gears
    if gears[name].kind != "idler" or gears[name].is_outside:
        return 0
    pulleys = [(BELTS[gear.belt], gear.teeth) for gear in gears.values() if gear.kind == "pulley" and gear.belt]
    return max(0, *(belt.tooth_height - belt.groove(teeth).depth for belt, teeth in pulleys))


def mechanism_trial(tables, seed=0, poses=2):
    """Return "refused", "warned" or "meshes", once manifold3d agrees with that and each remedy has worked."""
    try:
        assembly = solve(read_design(tables))
        data = report(assembly)
    except GearwrightError as error:
        judge_refusal(tables, str(error))
        return "refused"
    json.dumps(data, allow_nan=False)
    follow(tables, [warning["message"] for warning in data["warnings"]])
    excuses = judge_warnings(assembly, data)
    # A roller lies in a seat that is wider than itself.
    seats = [each["seat_radius"] - each["roller_diameter"] / 2 for each in data["gears"].values() if "chain" in each]
    plays = {
        (pair["driver"], pair["driven"]): max(seats) if "links" in pair else pair["backlash"] for pair in data["pairs"]
    }
    angles = 2 * np.pi * assembly.design.motion.turns * np.random.default_rng(seed).uniform(0, 1, poses)
    assert_engaged(assembly, angles, plays, excuses)
    return "warned" if excuses else "meshes"
