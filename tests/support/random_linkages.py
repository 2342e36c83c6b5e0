"""Random linkages on random drives, and their judge: shapely on the sections of the real parts.

The judge reads only meshes and poses. It knows nothing of layers, sweeps or dyads.
"""

from itertools import combinations

import numpy as np
import shapely
from gearwright import GearwrightError, read_design
from gearwright.geomlib.solver import solve
from gearwright.geomlib.solver.jams import jams
from gearwright.geomlib.transforms import apply, inverse

from .judges import manifold, moved
from .linkages import bar, fixed, free

DRIVES = ("gear", "pair", "compound", "joined", "worm", "rack", "planet", "elliptical", "geneva", "swing")
POSES = 48
# In mm²: outlines that share no more only touch.
TOUCH = 2e-3


def _drive(kind, rng):
    """Return the tables of a drive, the gear for the pin, and how far from that gear's axis the pin may lie."""
    module = float(rng.choice([1, 1.5, 2, 3]))
    defaults = {"module": module, "face_width": float(rng.choice([4, 6, 10])), "tolerance": 0.03}
    teeth = int(rng.choice([36, 40, 48, 60]))
    radius = module * (teeth / 2 - 1.25) - 7
    gears = {"small": {"teeth": teeth // int(rng.choice([2, 4]))}, "g": {"teeth": teeth}}
    pairs = [{"driver": "small", "driven": "g", "direction": float(rng.uniform(-180, 180))}]
    tables = {"defaults": defaults, "gears": gears, "pairs": pairs}
    if kind in ("gear", "swing"):
        tables = {"defaults": defaults, "gears": {"g": gears["g"]}}
        if kind == "swing":
            tables["motion"] = {"swing": True, "turns": float(rng.choice([-1, 1]) * rng.uniform(0.05, 0.3))}
    elif kind in ("compound", "joined"):
        gears["top"] = {"teeth": 14, "on_shaft_of": "g", "joined": kind == "joined"}
    elif kind == "worm":
        gears["small"] = {"kind": "worm", "teeth": 4}
        gears["g"] |= {"kind": "worm_wheel"}
        del defaults["face_width"], pairs[0]["direction"]
        radius -= 2 * module
    elif kind == "rack":
        gears["small"]["teeth"] = 18
        gears["g"] = {"kind": "rack", "teeth": 16, "rim": {"thickness": 20}}
        tables["motion"] = {"turns": 0.2}
        return tables, [0.0, -(1.25 * module + 10)]
    elif kind == "planet":
        gears = {"sun": {"teeth": 18}, "g": {"teeth": 36}, "ring": {"teeth": 90, "internal": True}}
        stage = {"sun": "sun", "planet": "g", "ring": "ring", "count": 2}
        tables = {"defaults": defaults | {"module": 2}, "gears": gears, "planetary": [stage]}
        radius = 24
    elif kind == "elliptical":
        defaults = {"kind": "noncircular", "face_width": 6, "tolerance": 0.03}
        pair = {"driver": "small", "driven": "g", "center_distance": 90, "ratio": {"ellipse": 0.2}}
        tables = {"defaults": defaults, "gears": {"small": {"teeth": 31}, "g": {}}, "pairs": [pair]}
        radius = 22
    elif kind == "geneva":
        gears = {"small": {"kind": "crank"}, "wheel": {"kind": "geneva", "teeth": 4}}
        gears["g"] = {"teeth": teeth, "on_shaft_of": "wheel"}
        tables |= {"gears": gears, "pairs": [{"driver": "small", "driven": "wheel", "center_distance": 60}]}
    place = radius * rng.uniform(0.7, 1) * np.exp(1j * rng.uniform(0, 2 * np.pi))
    return tables, [round(place.real, 2), round(place.imag, 2)]


def random_linkage(seed):
    """A pin on a drive, and one to three dyads of any kind, each drawn where it stands."""
    rng = np.random.default_rng([33, seed])
    kind = DRIVES[seed % len(DRIVES)]
    tables, at = _drive(kind, rng)
    tables["pins"] = pins = {"a": {"on": "g", "at": at}}
    tables["links"] = links = {}
    tables["sliders"] = sliders = {}
    if process := rng.choice(["", "", "fdm", "laser"]):
        tables["making"] = {"process": str(process)}
    try:
        placed = solve(read_design(tables)).linkages[0]
    except GearwrightError:
        return tables
    size = 2.2 * max(np.hypot(*at), 12) * (2 if kind == "planet" else 1)
    known = {"a": placed.pins["a"].place}

    def point(origin, way, length):
        place = origin + length * np.exp(1j * way)
        return complex(round(place.real, 3), round(place.imag, 3))

    for number in range(int(rng.integers(1, 4))):
        start = str(rng.choice(list(known)))
        way, shape = rng.uniform(0, 2 * np.pi), rng.choice(["pins", "pins", "rod", "lever", "yoke"])
        end, pivot = f"p{number}", f"o{number}"
        place = point(known[start], way, size * rng.uniform(1.5, 3))
        if shape == "pins":
            there = point(place, way + rng.choice([-1, 1]) * rng.uniform(1.2, 1.9), size * rng.uniform(1.2, 2.5))
            pins |= {end: free(place.real, place.imag), pivot: fixed(there.real, there.imag)}
            links |= {f"coupler{number}": bar(start, end), f"rocker{number}": bar(pivot, end)}
            if rng.random() < 0.5:
                place = point(place, way + rng.uniform(-1.5, 1.5), size * rng.uniform(0.8, 1.5))
                links[f"coupler{number}"]["pins"].append(end := f"q{number}")
                pins[end] = free(place.real, place.imag)
        elif shape == "rod":
            pins[end] = free(place.real, place.imag)
            links[f"rod{number}"] = bar(start, end)
            sliders[f"piston{number}"] = {"pin": end, "direction": round(np.degrees(way) + rng.uniform(-15, 15), 1)}
        elif shape == "lever":
            tip = point(known[start], way + np.pi, size * rng.uniform(1.8, 2.5))
            pins |= {pivot: fixed(place.real, place.imag), end: free(tip.real, tip.imag)}
            links[f"lever{number}"] = bar(pivot, end)
            sliders[f"block{number}"] = {"pin": start, "on": f"lever{number}"}
            place = tip
        else:
            direction = round(np.degrees(way), 1)
            sliders[f"yoke{number}"] = {"through": [known[start].real, known[start].imag], "direction": direction}
            slot = direction + float(rng.choice([60, 90, 110]))
            sliders[f"block{number}"] = {"pin": start, "on": f"yoke{number}", "direction": slot}
            continue
        known[end] = place
    return tables


def _angles(assembly, count):
    motion, turns = assembly.linkages[0].motion, assembly.design.motion.turns
    whole = motion.repeats and not assembly.design.motion.swing
    return np.linspace(0, motion.reach.high if whole else 2 * np.pi * turns, count)


class Sections:
    """The parts that lie in a linkage's plane, cut at every height at which two of them stand side by side."""

    def __init__(self, assembly, angles):
        back = inverse(assembly.linkages[0].plane)
        self.moves, self.solids, self.spans = {}, {}, {}
        for name, part in assembly.components.items():
            rest = back @ assembly.rest_pose(name)
            if abs(rest[2, 2]) > 1 - 1e-9:
                solid = part.body.solid()
                vertices = apply(rest, solid.vertices)
                self.solids[name] = manifold(vertices, solid.triangulated())
                self.spans[name] = vertices[:, 2].min(), vertices[:, 2].max()
                self.moves[name] = back @ assembly.poses(name, angles) @ inverse(rest)
        self._cuts = {}

    def at(self, name, height):
        if (key := (name, round(height, 4))) not in self._cuts:
            shape = shapely.Polygon()
            for ring in self.solids[name].slice(height).to_polygons():
                shape = shape ^ shapely.make_valid(shapely.Polygon(ring))
            self._cuts[key] = shape
        return self._cuts[key]

    def overlap(self, one, other):
        """Return the greatest area that two parts share."""
        low, high = max(self.spans[one][0], self.spans[other][0]), min(self.spans[one][1], self.spans[other][1])
        if high - low < 1e-4:
            return 0.0
        relative = inverse(self.moves[one]) @ self.moves[other]
        relative = relative[:1] if np.ptp(relative, axis=0).max() < 1e-9 else relative
        most = 0.0
        for share in (0.02, 0.5, 0.98):
            own, far = (self.at(name, low + share * (high - low)) for name in (one, other))
            if own.is_empty or far.is_empty:
                continue
            centre, radius = shapely.get_coordinates(far.envelope.centroid), far.envelope.length / 4
            centres = shapely.points((centre @ relative[:, :2, :2].swapaxes(1, 2))[:, 0] + relative[:, :2, 3])
            shapely.prepare(own)
            for pose in relative[shapely.dwithin(own, centres, 2 * radius)]:
                if own.intersects(shape := moved(far, pose)):
                    most = max(most, own.intersection(shape).area)
        return most


def overlaps(assembly, count=POSES):
    """Return the pairs that overlap, of which one at least belongs to a linkage."""
    sections, parts = Sections(assembly, _angles(assembly, count)), assembly.components
    pairs = (pair for pair in combinations(sections.solids, 2) if any(parts[name].in_linkage for name in pair))
    return [pair for pair in pairs if sections.overlap(*pair) > TOUCH]


def assert_pins_stay_in_their_holes(assembly, angles):
    design = assembly.design
    for name, link in design.links.items():
        poses = inverse(assembly.poses(name, angles))
        places = np.array([(poses @ assembly.poses(pin, angles))[:, :2, 3] for pin in link.pins])
        length = max(np.linalg.norm(places[:, 0] - places[0, 0], axis=1).max(), 10)
        assert np.ptp(places, axis=1).max() < 1e-5 * length, f"{name} leaves its pins"


def assert_no_branch_flips(assembly, angles):
    """The two links at a pin keep their hand."""
    links = assembly.design.links
    for name in (name for name in links if name.startswith("coupler")):
        ends = (*links[name].pins[:2], links[name.replace("coupler", "rocker")].pins[0])
        start, joint, pivot = (assembly.poses(pin, angles)[:, :3, 3] for pin in ends)
        hands = np.cross(start - joint, pivot - joint) @ assembly.linkages[0].plane[:3, 2]
        assert (hands > 0).all() or (hands < 0).all(), f"{name} flips"


def linkage_trial(tables):
    """Return "refused", "warned" or "runs". A warning that parts overlap must be true, and no other parts may."""
    try:
        assembly = solve(read_design(tables))
    except GearwrightError as error:
        assert any(cause in str(error) for cause in ("dead point", "has no room", "locked")), error
        return "refused"
    angles = _angles(assembly, 997)
    assert_pins_stay_in_their_holes(assembly, angles)
    assert_no_branch_flips(assembly, angles)
    if any(" cross " in notice.message for notice in jams(assembly, running=False)):
        assert overlaps(assembly, 8 * POSES), "a false warning"
        return "warned"
    assert not (found := overlaps(assembly)), f"{found} overlap"
    return "runs"
