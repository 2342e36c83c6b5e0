"""Judges each warning that parts overlap, jam, part or run out, by what its words claim.

A warning that holds excuses the parts that it names, by about the amount that it states, and nothing else.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from types import SimpleNamespace

import manifold3d
import numpy as np
from gearwright import read_design
from gearwright.geomlib.solver import solve
from gearwright.geomlib.transforms import apply, inverse, spin

from .gauges import Flanks, deepest_overlap, distance_to_edges, mesh_of, relative_poses
from .remedies import N, with_values

CODES = {
    "edge_contact",
    "jam",
    "low_contact_ratio",
    "negative_backlash",
    "not_conjugate",
    "nut_runs_off",
    "parts_overlap",
    "rack_too_short",
    "teeth_run_out",
    "tip_interference",
    "trochoid_interference",
}
# A depth that is measured agrees with one that is stated if it is within this factor.
ABOUT = 2
# In modules: the tolerance of the meshes on which contact is measured, and the finest on which overlaps are.
EDGES_FINE, FINE, FINEST = 3e-3, 1e-3, 2e-4
# How much lower and higher than the stated one a measured contact ratio may be. Flanks part so gently that they
# seem to touch for longer than they do.
RATIO_BELOW, RATIO_ABOVE = 0.15, 0.35
# In modules: a contact this near to a sharp edge lies on it.
ON_EDGE = 0.15
POSES_IN_A_PITCH = 16


@dataclass
class Excuses:
    """What the warnings that hold allow. Gears that are joined count as the one solid that they are."""

    joined_to: Mapping[str, str] = field(default_factory=dict)
    # How deep two parts may overlap.
    depths: dict[frozenset[str], float] = field(default_factory=dict)
    # The pairs whose teeth may lose each other.
    parting: set[frozenset[str]] = field(default_factory=set)

    def __bool__(self):
        return bool(self.depths or self.parting)

    def _key(self, *names):
        return frozenset(self.joined_to.get(name, name) for name in names)

    def allow_overlap(self, one, other, depth):
        self.depths[self._key(one, other)] = max(depth, self.depth(one, other))

    def allow_parting(self, one, other):
        self.parting.add(self._key(one, other))

    def depth(self, one, other):
        return self.depths.get(self._key(one, other), 0.0)

    def may_part(self, one, other):
        return self._key(one, other) in self.parting


NO_EXCUSES = Excuses()


class Trial:
    """The two parts that a warning starts with. The `wheel` is the one that turns and has the more teeth."""

    def __init__(self, assembly, data, names, excuses):
        self.assembly, self.data, self.names, self.excuses = assembly, data, names, excuses

    @cached_property
    def figures(self):
        return next(pair for pair in self.data["pairs"] if (pair["driver"], pair["driven"]) == self.names)

    @property
    def copies(self):
        """The names of the two parts, for each copy of a planet."""
        return [(mesh.driver, mesh.driven) for mesh in self.assembly.meshes if mesh.pairing.pair.names == self.names]

    @cached_property
    def wheel(self):
        turning = [name for name in self.names if not self.assembly.parts[name].joint.slides]
        return max(turning, key=lambda name: self.gear(name)["teeth"])

    @property
    def mate(self):
        return self.other(self.wheel)

    @property
    def counted(self):
        """The part whose law says how the pair rolls. That of a planet is its turning against the carrier."""
        parts = [self.assembly.parts[name] for name in (self.wheel, self.mate)]
        return next((part for part in parts if part.parent), parts[0])

    def other(self, name):
        return self.names[self.names[0] == name]

    def gear(self, name):
        return self.data["gears"][name]

    @property
    def module(self):
        return self.gear(self.wheel)["module"]

    @property
    def tolerance(self):
        return sum(self.assembly.parts[name].body.tolerance for name in self.names)

    def refined(self, tolerance, **keys):
        """The same trial on meshes that are at least this fine, with any further keys on both gears."""
        if self.tolerance > 2 * tolerance:
            keys["tolerance"] = tolerance
        if not keys:
            return self
        changes = {f"gears.{name}.{key}": value for name in self.names for key, value in keys.items()}
        assembly = solve(read_design(with_values(self.assembly.design.tables, changes)))
        return Trial(assembly, self.data, self.names, self.excuses)

    def mesh(self, name):
        return mesh_of(self.assembly.parts[name].body.solid())

    def motion(self, count):
        """Angles of the input from the start of the motion to its end."""
        return 2 * np.pi * self.assembly.design.motion.turns * np.linspace(0, 1, count)

    def pitch(self, driver_angle=None, count=POSES_IN_A_PITCH):
        """Angles of the input through a pitch: in the middle of the motion, or round an angle of the driver."""
        shares = (np.arange(count) + 0.5) / count - 0.5
        if driver_angle is not None:
            return self._inputs_round(np.radians(driver_angle), np.pi * self.module * shares)
        counted = self.counted
        step = 2 * np.pi / self.gear(counted.member)["teeth"] / abs(counted.law.rate)
        return self.motion(3)[1] + step * shares

    def _inputs_round(self, driver_angle, lengths):
        """Roll lengths off the pitch curves, from a driver's angle that counts from where its +X points at its mate."""
        inputs = np.linspace(0, 6 * np.pi, 6000) / self.assembly.parts[self.names[0]].law.rate
        turned = []
        for names in (self.names, self.names[::-1]):
            x, y = relative_poses(self.assembly, *names, inputs)[:, :2, 3].T
            turned.append(-np.unwrap(np.arctan2(y, x)))
        own, other = abs(np.diff(turned))
        rolled = np.append(0, np.cumsum(self.figures["center_distance"] * own * other / (own + other)))
        whole_turns = np.ceil((turned[0][0] + np.pi - driver_angle) / (2 * np.pi))
        middle = np.interp(driver_angle + 2 * np.pi * whole_turns, turned[0], rolled)
        return np.interp(middle + lengths, rolled, inputs)

    def deepest(self, angles):
        """The teeth stand in the middle of their backlash, and then bear on either flank."""
        poses, wheel = relative_poses(self.assembly, self.wheel, self.mate, angles), self.gear(self.wheel)
        if self.figures["backlash"] > 0 and "pitch_diameter" in wheel:
            play = self.figures["backlash"]
            if "normal_backlash" in self.figures:
                play = self.figures["normal_backlash"] / _flank_lean(wheel)
            turn = play / wheel["pitch_diameter"]
            poses = np.concatenate([poses, spin(turn) @ poses, spin(-turn) @ poses])
        return deepest_overlap(self.mesh(self.wheel), self.mesh(self.mate), poses)

    def flanks(self, angles):
        """Yield the flanks that drive one way, and then those that drive the other."""
        poses = relative_poses(self.assembly, self.wheel, self.mate, angles)
        pitch = 2 * np.pi / self.gear(self.wheel)["teeth"]
        # Features are left out, as a wide hub may lie flush against the side of the mate's teeth.
        blanks = [mesh_of(self.assembly.parts[name].body.blank.solid()) for name in (self.wheel, self.mate)]
        for sense in (1, -1):
            yield Flanks(*blanks, poses, pitch, sense)

    def excuse_overlap(self, depth):
        for names in self.copies:
            self.excuses.allow_overlap(*names, depth)

    def excuse_parting(self):
        for names in self.copies:
            self.excuses.allow_parting(*names)

    @property
    def is_excused(self):
        return self.excuses.depth(*self.names) or self.excuses.may_part(*self.names)


def _overlap(trial, stated, angles):
    """The teeth overlap by no less than about this. Whether they do by more is for the trial of the whole design."""
    fine = trial.refined(max(stated / 8, FINEST * trial.module))
    found = fine.deepest(angles)
    assert found > max(stated / ABOUT - fine.tolerance, 0), f"they overlap by {found:.5f}"
    trial.excuse_overlap(ABOUT * stated)
    return found


def _flank_lean(gear):
    """How far a flank moves along its normal, if it moves by 1 along the pitch circle."""
    return np.prod(np.cos(np.radians([gear["pressure_angle"], gear.get("helix_angle", 0)])))


def _too_thick(trial, amount):
    """Each flank takes half of the excess. On crossed axes that is stated in the normal section."""
    wheel = trial.gear(trial.wheel)
    assert trial.figures["backlash"] < 0, "they have backlash"
    if amount and trial.figures.get("shaft_angle"):
        wheel = wheel | {"helix_angle": 0}
    _overlap(trial, _flank_lean(wheel) * float(amount or -trial.figures["backlash"]) / 2, trial.pitch())


def _tips_cut_in(trial, amount):
    _overlap(trial, float(amount), trial.pitch())


def _tips_collide(trial):
    fine = trial.refined(FINE * trial.module)
    assert fine.deepest(trial.pitch()) > fine.tolerance / 2, "they do not overlap"
    trial.excuse_overlap(np.inf)


def _jam_at(trial, amount, driver_angle):
    found = _overlap(trial, float(amount), trial.pitch(float(driver_angle)))
    assert found < ABOUT * float(amount) + trial.tolerance, f"they overlap by {found:.5f}"
    # Mapped teeth are not conjugate. Where they jam on one part of the curve, they stand apart on another.
    if "least_backlash" in trial.figures:
        trial.excuse_parting()


def _parts_overlap(trial, one, other, amount):
    """The amount is that of some moment, so the parts may overlap by more at another."""
    names = [trial.assembly.component_of(name) for name in (one, other)]
    names = names if names[0] != names[1] else (one, other)
    bodies = [(trial.assembly.components.get(name) or trial.assembly.parts[name]).body for name in names]
    poses = relative_poses(trial.assembly, *names, trial.motion(25))
    found = deepest_overlap(*(mesh_of(body.solid()) for body in bodies), poses)
    assert found > float(amount) / ABOUT, f"they overlap by {found:.5f}"
    trial.excuses.allow_overlap(one, other, np.inf)
    # A hub is reported once for all the copies of a pair of planets.
    trial.excuse_overlap(np.inf)


def _screw_reaches(trial, name, amount, other):
    """The screw is no solid of the assembly, so it excuses nothing."""
    sweep = trial.assembly.parts[name].body.screw_sweep
    outer, inner = (
        manifold3d.Manifold.cylinder(sweep.high - sweep.low, radius, -1, 128)
        for radius in (sweep.radius, sweep.hub_radius)
    )
    swept = (outer - inner).translate((0, 0, sweep.low)).to_mesh64()
    ring = SimpleNamespace(vertices=swept.vert_properties[:, :3], triangles=swept.tri_verts.astype(np.int64))
    poses = relative_poses(trial.assembly, name, other, trial.motion(25))
    found = deepest_overlap(ring, mesh_of(trial.assembly.components[other].body.solid()), poses)
    assert float(amount) / ABOUT < found < float(amount) * ABOUT, f"it reaches {found:.5f}"


def _off_distance(trial):
    """The pitch circles of cycloid teeth must touch, and a worm must stand where the hob stood."""
    radii = [trial.gear(name)["pitch_diameter"] / 2 for name in (trial.wheel, trial.mate)]
    wheel = trial.gear(trial.wheel)
    right = radii[0] - radii[1] if wheel.get("internal") else sum(radii) + wheel.get("shift", 0) * trial.module
    x, y = relative_poses(trial.assembly, trial.wheel, trial.mate, [0])[0, :2, 3]
    error = abs(np.hypot(x, y) - right)
    assert error > trial.tolerance, "they stand at that distance"
    trial.excuse_overlap(ABOUT * error)
    trial.excuse_parting()


def _interrupted(trial, ratio, driver_angle):
    """The contact ratio is the mean number of teeth in contact. Teeth that jam, run out or never roll have none."""
    if not trial.is_excused and trial.counted.law.rate:
        stated, (least, most) = float(ratio), _contact_ratio(trial, driver_angle and float(driver_angle))
        assert most >= stated - RATIO_BELOW, f"it is {most:.3f}"
        if least > stated + RATIO_ABOVE and not (driver_angle or trial.figures.get("shaft_angle")):
            # Near an undercut pinion's base circle the flanks part most gently, which only a closer look tells.
            least = _contact_ratio(trial, None, FINEST)[0]
        if least > stated + RATIO_ABOVE:
            # On crossed axes the ends of the teeth may take over from the flanks, and all but keep the speed.
            assert trial.figures.get("shaft_angle"), f"it is {least:.3f}"
            _edges_carry(trial, ratio)
    trial.excuse_parting()


def _contact_ratio(trial, driver_angle, fineness=FINE):
    """Measure it on the worse flank, with a narrow and with a wide notion of touching."""
    slacks = np.array([1, 4]) * fineness / (trial.gear(trial.wheel)["teeth"] / 2)
    if driver_angle is None:
        sides = trial.refined(fineness * trial.module).flanks(trial.pitch())
        return np.min([[side.teeth_in_contact(slack) for slack in slacks] for side in sides], axis=0)
    # Where the ratio varies, so does the angle that the backlash leaves. It does not move the ends of contact.
    sides = trial.refined(FINEST * trial.module, backlash=0).flanks(trial.pitch(driver_angle))
    slacks[0] /= 4
    return np.min([[side.places_of_contact(slack, trial.module) for slack in slacks] for side in sides], axis=0)


def _runs_roughly(trial):
    """This excuses nothing: the teeth must stay in contact like any others."""


def _share_on_edges(trial):
    """The share of a pitch in which no tooth bears without a sharp edge, on the worse flank.

    Facets decide which point touches first, so all count that touch within the depth of a facet.
    """
    fine = trial.refined(EDGES_FINE * trial.module)
    slack = fine.tolerance / 2 / (trial.module * trial.gear(trial.wheel)["teeth"] / 2)
    on_wheel, on_mate = (distance_to_edges(fine.mesh(name)) for name in (trial.wheel, trial.mate))

    def is_on_an_edge(pose, points):
        distances = chain(map(on_wheel, points), map(on_mate, apply(inverse(pose), points)))
        return any(distance < ON_EDGE * trial.module for distance in distances)

    def flank_share(side):
        return (
            sum(not all(is_on_an_edge(pose, patch) for patch in patches) for pose, patches in side.patches(slack)) / 8
        )

    return 1 - min(map(flank_share, fine.flanks(trial.pitch(count=8))))


def _on_edges(trial):
    share = _share_on_edges(trial)
    assert share > 0.8, f"the flanks bear for {1 - share:.0%} of the time"
    trial.excuse_parting()


def _edges_carry(trial, ratio):
    """The flanks of a face pair all but touch beyond their path of contact, so its teeth cannot be counted."""
    share = _share_on_edges(trial)
    assert share >= 1 - float(ratio) - RATIO_BELOW, f"edges bear for {share:.0%} of the time"
    trial.excuse_parting()


def _past_the_rack(trial, travel):
    """At one end of the motion, the gear's tips would dip between teeth beyond the last."""
    rack, gear = trial.mesh(trial.mate).vertices, trial.mesh(trial.wheel).vertices
    x, y = relative_poses(trial.assembly, trial.mate, trial.wheel, trial.motion(25))[:, :2, 3].T
    assert abs(np.ptp(x) - float(travel)) < 1e-3 + 1e-3 * float(travel), f"the travel is {np.ptp(x):.4f}"
    dip = np.sqrt(np.hypot(*gear[:, :2].T).max() ** 2 - (y[0] - rack[:, 1].max()) ** 2)
    # Slanted teeth end sooner on one side.
    length = trial.gear(trial.mate)["teeth"] * trial.gear(trial.wheel)["pitch_diameter"] * np.pi
    length /= trial.gear(trial.wheel)["teeth"]
    slant = np.ptp(rack[:, 2]) * abs(np.tan(np.radians(trial.gear(trial.mate).get("helix_angle", 0))))
    spare = (length - slant) / 2 - abs(x).max() - dip
    assert spare < trial.tolerance, f"{spare:.3f} of the rack are left"
    trial.excuse_parting()


def _off_the_screw(trial, travel, beyond):
    """At one end of the motion, the nut stands out so far past the last of the thread."""
    screw, nut = (trial.assembly.parts[name].body.blank.solid() for name in trial.names)
    thread = screw.vertices[screw.triangulated()[np.isin(screw.triangle_patches, screw.of_teeth)], 2]
    heights = relative_poses(trial.assembly, *trial.names, trial.motion(25))[:, 2, 3]
    assert abs(np.ptp(heights) - float(travel)) < 0.01, f"the travel is {np.ptp(heights):.4f}"
    ends = heights[:, None] + nut.vertices[:, 2]
    found = max(ends.max() - thread.max(), thread.min() - ends.min())
    assert abs(found - float(beyond)) < 0.01, f"it stands out by {found:.4f}"
    trial.excuse_parting()


def _past_the_sector(trial, name, serve, needs):
    """The teeth are the corners on the tip circle, and the mate is met on the line of centres."""
    gear, mate = trial.gear(name), trial.other(name)
    pitch = 360 / gear["teeth"]
    vertices = trial.mesh(name).vertices
    tips = vertices[abs(np.hypot(*vertices[:, :2].T) - gear["tip_diameter"] / 2) < trial.tolerance]
    in_one_plane = tips[tips[:, 2] == tips[abs(tips[:, 2]).argmin(), 2]] @ [1, 1j, 0]
    # A herringbone's teeth lean the same way on both sides of its middle plane.
    middle = np.angle((in_one_plane if gear["kind"] == "herringbone" else tips @ [1, 1j, 0]).sum())
    toothed = np.degrees(np.ptp(np.angle(in_one_plane * np.conj(in_one_plane.sum()))))
    assert abs(toothed - float(serve)) < pitch, f"the teeth span {toothed:.1f}°"
    poses = relative_poses(trial.assembly, name, mate, trial.motion(721))
    if trial.assembly.parts[mate].joint.slides:
        towards = -poses[:, :2, 1] @ [1, 1j]
    else:
        towards = poses[:, :2, 3] @ [1, 1j] * (-1 if trial.gear(mate).get("internal") else 1)
    bearings = np.degrees(np.unwrap(np.angle(towards * np.exp(-1j * middle))))
    used = 2 * abs(bearings - 360 * round(bearings.mean() / 360)).max()
    assert abs(used - float(needs)) < pitch and used > toothed - pitch / 2, f"the motion uses {used:.1f}°"
    trial.excuse_parting()


# Jams come first, as the judges of contact must know of them.
JUDGES = {
    rf"the teeth are (?:{N} mm )?too thick": _too_thick,
    rf"the tips of \w+ (?:reach|cut) {N} mm": _tips_cut_in,
    rf"the faces of the teeth overlap by {N} mm": _tips_cut_in,
    r"the tips collide": _tips_collide,
    rf"the teeth overlap by {N} mm with the driver at {N}°": _jam_at,
    rf"^(\w+) and (\w+): they are not a pair, and overlap by {N} mm": _parts_overlap,
    rf"the hub of (\w+) overlaps (\w+) by {N} mm": _parts_overlap,
    rf"the set screw of (\w+) stands out of its hub, and reaches {N} mm into (\w+)": _screw_reaches,
    r"run true at one distance only|only where it was hobbed": _off_distance,
    rf"{N} mm of travel run past the end of the rack": _past_the_rack,
    rf"in its travel of {N} mm the nut runs {N} mm off": _off_the_screw,
    rf"the teeth of (\w+) run out. They serve for {N}°, and the motion needs {N}°": _past_the_sector,
    r"bears only on the edge|only edges touch": _on_edges,
    rf"the contact ratio is {N}, so edges carry": _edges_carry,
    rf"the contact ratio (?:is|falls to) {N}(?: with the driver at {N}°.*)?, so the drive is interrupted": _interrupted,
    r"it will run roughly": _runs_roughly,
}


def judge_warnings(assembly, data):
    """Assert that each warning in the report is so, and return what they excuse."""
    excuses = Excuses(assembly.joined_to)
    # A warning about one gear speaks of a mate that the design does not have.
    about_two = re.compile(r"(\w+) and (\w+): ")
    messages = [warning["message"] for warning in data["warnings"] if warning["code"] in CODES]
    messages = list(filter(about_two.match, messages))
    for message in messages:
        assert any(re.search(words, message) for words in JUDGES), f"no judge knows: {message}"
    for words, judge in JUDGES.items():
        for message in messages:
            if claim := re.search(words, message):
                try:
                    judge(Trial(assembly, data, about_two.match(message).groups(), excuses), *claim.groups())
                except AssertionError as error:
                    raise AssertionError(f"not so, as {error}: {message}") from error
    return excuses
