"""The gear that a click would add: in mesh with the one that the mouse is near, with two, or on its shaft."""

from cmath import phase, rect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import degrees, radians

import numpy as np

from ..arrays import Floats
from ..bodies.body import Body
from ..cache import cached
from ..design.tables import Tables
from ..errors import GearwrightError
from ..families import KINDS
from ..families.common.parallel import place_in_plane
from ..machine.assembly import Assembly
from ..machine.rooms import ring_hollow
from ..transforms import spin, translation, unscaled
from .discs import Discs, discs_with_linkages, overlapping
from .mating import (
    NEW,
    distance_of,
    is_plain,
    meeting,
    second_pairing,
    trial_pair,
    with_mate_between,
    with_placed_mate,
    with_placed_on_shaft,
)
from .merging import merged
from .pointing import Ray
from .standing import solved

USUAL_TEETH = (8, 10, 12, 15, 18, 20, 24, 30, 36, 40, 48, 60, 72, 80, 96, 120, 150, 200)
# In modules: how near the new gear must come to its place between two, to snap there.
_PULL = 4.0


@dataclass(frozen=True, eq=False)
class AssemblySite:
    """An assembly in the world, in millimetres, with the angle at which its input stands."""

    assembly: Assembly
    pose: Floats
    angle: float = 0.0


@dataclass(frozen=True, eq=False)
class Addition:
    """The new design of the site numbered `site`. It may take in another, whose parts then have new `names`."""

    site: int
    tables: Tables
    gear: str
    absorbed: int | None = None
    names: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Ghost:
    """A gear in the world that is not there yet. With a `problem` it cannot be added, and may have no form."""

    body: Body | None
    pose: Floats
    text: str
    problem: str = ""
    add: Callable[[], Addition] | None = None


@dataclass(frozen=True, eq=False)
class Hosts:
    """The gears on fixed axes, with their pitch radii. Those of rings are negative."""

    names: tuple[str, ...]
    mounts: Floats
    radii: Floats
    modules: Floats


def next_teeth(teeth: int, steps: int, fine: bool) -> int:
    """Return the usual count above or below, or if `fine` the very next."""
    beyond = [usual for usual in USUAL_TEETH[::steps] if (usual - teeth) * steps > 0]
    return max(teeth + steps, 5) if fine else beyond[0] if beyond else teeth


def pitch_radius(body: Body) -> float:
    """That of a ring is negative. A part without a pitch circle gives its outside."""
    diameter = body.blank.dimensions.pitch_diameter
    radius = diameter / 2 if diameter else body.envelope.radius
    return -radius if ring_hollow(body) else radius


def module_of(body: Body) -> float:
    """A part without teeth gives its scale."""
    return body.blank.dimensions.module or body.envelope.scale


@cached(64)
def hosts_of(assembly: Assembly) -> Hosts:
    parts = [assembly.parts[name] for name in assembly.design.gears if name not in assembly.design.carrier_of]
    parts = [part for part in parts if part.joint.turns]
    return Hosts(
        tuple(part.name for part in parts),
        np.array([part.mount for part in parts]).reshape(-1, 4, 4),
        np.array([pitch_radius(part.body) for part in parts]),
        np.array([module_of(part.body) for part in parts]),
    )


def aim(sites: Sequence[AssemblySite], ray: Ray, teeth: int, on_shaft: bool = False) -> Ghost | None:
    """Return the gear for the one whose teeth are nearest to the mouse, or None if that is near none."""
    found = []
    for number, site in enumerate(sites):
        hosts = hosts_of(site.assembly)
        points = ray.seen_from(site.pose).on_planes(hosts.mounts)
        gaps = abs(points) - abs(hosts.radii)
        if len(near := np.flatnonzero(gaps < hosts.modules * (teeth + 4))):
            # On a shaft, the gear that the mouse is over comes first.
            scores = abs(gaps[near]) * np.where(on_shaft & (gaps[near] < 0), 1e-3, 1.0)
            best = int(near[scores.argmin()])
            found.append((scores.min() * np.linalg.norm(site.pose[:3, 0]), number, hosts.names[best], points[best]))
    if not found:
        return None
    _, number, host, point = min(found, key=lambda each: each[0])
    try:
        aimed = _Aim(sites, number, host, teeth)
        return aimed.on_shaft() if on_shaft else aimed.in_mesh(_rounded(degrees(phase(point))))
    except GearwrightError as error:
        return Ghost(None, np.eye(4), f"{teeth} teeth", str(error))


def alone(sites: Sequence[AssemblySite], tables: Tables, plane: Floats, ray: Ray) -> Ghost:
    """Return the one gear of a new design, where the mouse points in a plane."""
    (part,), plane = solved(tables).parts.values(), unscaled(plane)
    point, text = ray.on_planes(plane[None])[0], f"{part.body.blank.dimensions.teeth} teeth"
    if not np.isfinite(point):
        return Ghost(None, plane, text, "The gears are seen edge on. Turn the view.")
    pose = plane @ translation(point.real, point.imag)
    return Ghost(part.body, pose, text, in_the_way(sites, pose, Discs.of_body(part.body, np.eye(4))))


def _rounded(direction: float) -> float:
    """Whole degrees, and multiples of 15 from two degrees away."""
    usual = 15 * round(direction / 15)
    return float(usual if abs(direction - usual) <= 2 else round(direction))


def in_the_way(sites: Sequence[AssemblySite], pose: Floats, discs: Discs, but: Sequence[tuple[int, str]] = ()) -> str:
    """Say what discs in the frame `pose` would collide with."""
    for number, site in enumerate(sites):
        others = discs_with_linkages(site.assembly)
        hits = overlapping(discs.moved(np.linalg.solve(site.pose, pose)), others).any(axis=0)
        for name in (others.names[index] for index in np.flatnonzero(hits).tolist()):
            if (number, name) not in but:
                return f"It would collide with {name}."
    return ""


@dataclass(frozen=True, eq=False)
class _Aim:
    sites: Sequence[AssemblySite]
    number: int
    host: str
    teeth: int

    @property
    def site(self) -> AssemblySite:
        return self.sites[self.number]

    def _ghost(
        self, body: Body, pose: Floats, text: str, mates: Sequence[tuple[int, str]], add: Callable[[], Addition]
    ) -> Ghost:
        problem = in_the_way(self.sites, self.site.pose, Discs.of_body(body, pose), mates)
        return Ghost(body, self.site.pose @ pose, f"{self.teeth} teeth, {text}", problem, None if problem else add)

    def _of_assembly(self, result: Assembly, addition: Addition, text: str, mates: Sequence[tuple[int, str]]) -> Ghost:
        pose = result.poses(addition.gear, np.array([self.site.angle]))[0]
        return self._ghost(result.parts[addition.gear].body, pose, text, mates, lambda: addition)

    def on_shaft(self) -> Ghost:
        result, name = with_placed_on_shaft(self.site.assembly, self.host, self.teeth)
        return self._of_assembly(
            result, Addition(self.number, result.design.tables, name), f"on the shaft of {self.host}", ()
        )

    def in_mesh(self, direction: float) -> Ghost:
        assembly, mates = self.site.assembly, [(self.number, self.host)]
        text, host = f"in mesh with {self.host}", assembly.parts[self.host]
        if not is_plain(assembly, self.host):
            # Its mates shape each other, and it may decide their teeth.
            keys = assembly.design.gears[self.host]
            teeth = KINDS[keys.kind].mate_teeth(keys) or self.teeth
            result, name = _with_whole_design(assembly, self.host, teeth, direction)
            return replace(self, teeth=teeth)._of_assembly(
                result, Addition(self.number, result.design.tables, name), text, mates
            )
        trial = trial_pair(assembly, self.host, self.teeth)
        pairing, body = trial.meshes[0].pairing, trial.parts[NEW].body
        point = rect(distance_of(pairing), radians(direction))
        mount = translation(point.real, point.imag)
        angle = pairing.phase_rule(mount).driven_at(float(host.law.at(np.array([self.site.angle]))[0]))

        def add() -> Addition:
            return Addition(self.number, *with_placed_mate(assembly, self.host, self.teeth, direction))

        single = self._ghost(body, host.mount @ mount @ spin(angle), text, mates, add)
        if not (seconds := sorted(self._seconds(point, body))):
            return single
        _, number, second, side = seconds[0]
        both = self._between(number, second, side)
        # A gear that cannot mesh with the second may still stand clear of it.
        return both if isinstance(both, Ghost) else replace(single, problem=both) if single.problem else single

    def _seconds(self, point: complex, body: Body) -> Iterator[tuple[float, int, str, int]]:
        """Yield how far it is to each place in mesh with a second gear, with that gear and the side."""
        assembly, radius, module = self.site.assembly, pitch_radius(body), module_of(body)
        back = np.linalg.inv(self.site.pose @ assembly.parts[self.host].mount)
        for number, site in enumerate(self.sites):
            hosts = hosts_of(site.assembly)
            mounts = back @ site.pose @ hosts.mounts
            centres = mounts[:, 0, 3] + 1j * mounts[:, 1, 3]
            level = (abs(mounts[:, 2, 2] - 1) < 1e-5) & (abs(mounts[:, 2, 3]) < module / 100)
            near = abs(abs(centres - point) - abs(hosts.radii + radius)) < (_PULL + 1) * module
            for index in np.flatnonzero(level & near).tolist():
                name, centre = hosts.names[index], complex(place_in_plane(mounts[index]))
                if (number, name) == (self.number, self.host) or not is_plain(site.assembly, name):
                    continue
                if not (pairing := second_pairing(assembly, self.host, self.teeth, site.assembly, name)):
                    continue
                for side in (1, -1):
                    place = meeting(centre, abs(point), distance_of(pairing), side)
                    if place is not None and abs(place - point) < _PULL * module:
                        yield abs(place - point), number, name, side

    def _between(self, number: int, second: str, side: int) -> Ghost | str:
        assembly, names, other = self.site.assembly, dict[str, str](), self.sites[number]
        if number != self.number:
            pose = np.linalg.solve(self.site.pose, other.pose)
            assembly, names = _merged(assembly, other.assembly, pose.tobytes())
        found = with_mate_between(assembly, self.host, names.get(second, second), self.teeth, side)
        if isinstance(found, str):
            return found
        result, name, rolled = found
        text = f"in mesh with {self.host} and {second}" + (f"; {rolled} rolls a little to suit" if rolled else "")
        addition = Addition(self.number, result.design.tables, name, number if names else None, names)
        return self._of_assembly(result, addition, text, [(self.number, self.host), (number, second)])


@cached(16)
def _with_whole_design(assembly: Assembly, host: str, teeth: int, direction: float) -> tuple[Assembly, str]:
    tables, name = with_placed_mate(assembly, host, teeth, direction)
    return solved(tables), name


@cached(8)
def _merged(first: Assembly, second: Assembly, pose: bytes) -> tuple[Assembly, dict[str, str]]:
    tables, names = merged(first, second, np.frombuffer(pose).reshape(4, 4))
    return solved(tables), names
