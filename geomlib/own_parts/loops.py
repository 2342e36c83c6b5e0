"""Bodies that hang together by hinges and slides, as a planar linkage whose motion gives each of them a law."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from math import asin, degrees, radians, sin

import numpy as np
from numpy.linalg import inv, norm

from ..arrays import Floats
from ..errors import GearwrightError, figure, some_of
from ..kinematics.couplings import RatioVariation
from ..kinematics.joints import Prismatic, Revolute
from ..kinematics.laws import Law, PeriodicTerm
from ..linkages.drives import Drive
from ..linkages.faults import dead_end_text
from ..linkages.model import GROUND, Hinge, Linkage, MisfitError, MobilityError, Placement, PlanarJoint, Slide
from ..linkages.motion import LinkageMotion, follow
from ..linkages.planning import plan
from ..linkages.tree import TreeJoint, tree_of
from ..transforms import inverse, spin, translation
from .axes import Axis
from .movers import Mover, MoverTree
from .records import JointKind, OwnBody

# Axes that were found in meshes count as parallel within this.
PARALLEL = sin(radians(0.2))


@dataclass(frozen=True, eq=False, kw_only=True)
class Connection:
    """A joint with its axis on each of two bodies, in their own coordinates. The first of them slides on the second."""

    name: str
    kind: JointKind
    axes: Mapping[str, Axis]


@dataclass(frozen=True, eq=False, kw_only=True)
class LoopMotion:
    """`movers` has the links that are determined, parents first. The others have so many `freedoms` left."""

    movers: dict[str, Mover]
    freedoms: int = 0
    # Why the gears cannot make their whole motion, if they cannot.
    dead_end: str = ""


class LoopSolver:
    """`links` are joined to each other and to bodies of the tree. A refusal says why they cannot move at all."""

    def __init__(
        self, tree: MoverTree, links: Mapping[str, OwnBody], connections: Sequence[Connection], names: Mapping[str, str]
    ) -> None:
        self._tree, self._links, self._connections, self._names = tree, links, connections, names
        ends = dict.fromkeys(key for connection in connections for key in connection.axes)
        self._hosts = [key for key in ends if key not in links]
        self._angles = tree.angles(next((link.drawn_at for link in links.values() if link.drawn_at), ()))
        self._drawn = {key: tree.poses(key, self._angles)[0] for key in self._hosts}
        self._drawn |= {key: link.home for key, link in links.items()}
        self._plane = self._find_plane()
        self._align_slides()

    def solve(self) -> LoopMotion:
        joints, freedoms = self._determined([self._planar(connection) for connection in self._connections])
        if not joints:
            return LoopMotion(movers={}, freedoms=freedoms)
        driving = [key for key in self._hosts if key != GROUND and any(key in joint.bodies for joint in joints)]
        drive = self._tree.drive(driving, f"The loop of {some_of([self._names[key] for key in self._links])}")
        # The linkage is followed from where it was drawn, which need not be at rest.
        start = float(drive.source.at(self._angles)[0])
        low, high = drive.travel
        driven = {key: partial(self._moved, key, drive, start) for key in driving}
        try:
            motion = follow(Linkage(tuple(joints), driven), replace(drive, travel=(low - start, high - start)))
        except MisfitError as error:
            raise GearwrightError(
                f"The parts do not reach each other at {error.joint}. Move the gears back, or make that joint again."
            ) from None
        dead_end = self._dead_end(motion, drive, start) if motion.dead_end_in_travel else ""
        return LoopMotion(movers=self._movers(motion, start), freedoms=freedoms, dead_end=dead_end)

    def _axis(self, connection: Connection, key: str) -> Axis:
        return connection.axes[key].mapped(self._drawn[key])

    def _find_plane(self) -> Floats:
        """Return a frame whose Z lies along all that turns, and across all that slides."""
        turning, sliding = list[tuple[str, Floats]](), list[tuple[str, Floats]]()
        for key in (own for host in self._hosts for own in self._tree.lineage(host)):
            mover = self._tree.movers[key]
            if any(mover.law.rates) or mover.law.terms:
                axis = Axis.of_frame(self._tree.joint_poses(key, self._angles)[0], 0 if mover.joint.slides else 2)
                (sliding if mover.joint.slides else turning).append((mover.name, axis.direction))
        for connection in self._connections:
            ways = [(connection.name, self._axis(connection, key).direction) for key in connection.axes]
            (sliding if connection.kind == "slide" else turning).extend(ways)
        lead, normal = turning[0] if turning else _across(sliding)
        for name, way in turning:
            if (sine := float(norm(np.cross(way, normal)))) > PARALLEL:
                raise GearwrightError(
                    f"The axis of {name} is {_degrees(sine)}° off that of {lead}. The hinges of a loop must be "
                    "parallel: turn the part, or pick another hole."
                )
        for name, way in sliding:
            if (sine := abs(float(way @ normal))) > PARALLEL:
                raise GearwrightError(
                    f"The direction of {name} is {_degrees(sine)}° out of the plane of {lead}. A slide must lie "
                    "across the hinges of its loop: turn the part, or pick another bore or edge."
                )
        return Axis(np.zeros(3), normal).frame()

    def _in_plane(self, connection: Connection, key: str) -> tuple[complex, complex]:
        """Return the point and the direction of a joint on one of its bodies."""
        axis = self._axis(connection, key).mapped(inverse(self._plane))
        return complex(*axis.point[:2]), complex(*axis.direction[:2])

    def _align_slides(self) -> None:
        """Turn each link's drawing to the guide that it slides on, which an edit may have turned."""
        aligned = list(self._hosts)
        slides = [connection for connection in self._connections if connection.kind == "slide"]
        while slides:
            slide = next((slide for slide in slides if not slide.axes.keys().isdisjoint(aligned)), slides[0])
            slides.remove(slide)
            link, guide = sorted(slide.axes, key=lambda key: key in aligned)
            if link not in aligned:
                point, way = self._in_plane(slide, link)
                turn = self._in_plane(slide, guide)[1] / way
                placement = Placement.holding(point, np.array([point]), np.array([turn / abs(turn)]))
                self._drawn[link] = self._in_space(placement) @ self._drawn[link]
            aligned += [link, guide]

    def _in_space(self, placement: Placement) -> Floats:
        shift, turn = complex(placement.shift[0]), float(np.angle(placement.turn[0]))
        return self._plane @ translation(shift.real, shift.imag) @ spin(turn) @ inverse(self._plane)

    def _planar(self, connection: Connection) -> PlanarJoint:
        points = {key: self._in_plane(connection, key)[0] for key in connection.axes}
        if connection.kind == "hinge":
            return Hinge(connection.name, points, next(points[key] for key in points if key in self._links))
        slider, guide = connection.axes
        way = self._in_plane(connection, guide)[1]
        return Slide(
            name=connection.name,
            guide=guide,
            slider=slider,
            on_guide=points[guide],
            on_slider=points[slider],
            direction=way / abs(way),
        )

    def _determined(self, joints: list[PlanarJoint]) -> tuple[list[PlanarJoint], int]:
        """Leave out the links that are still free, so that a loop goes on moving while another is built on it."""
        driven = {key: lambda angles: Placement.still(len(angles)) for key in self._hosts if key != GROUND}
        freedoms = 0
        while joints:
            linkage = Linkage(tuple(joints), driven)
            try:
                plan(linkage)
                break
            except MobilityError as error:
                freedoms = freedoms or error.freedoms
                free = set(error.links or linkage.links)
                joints = [joint for joint in joints if free.isdisjoint(joint.bodies)]
        return [joint for joint in joints if not self._links.keys().isdisjoint(joint.bodies)], freedoms

    def _moved(self, key: str, drive: Drive, start: float, angles: Floats) -> Placement:
        moves = self._tree.poses(key, drive.inputs(angles + start)) @ inv(self._drawn[key])
        return Placement.of_matrices(inverse(self._plane) @ moves @ self._plane)

    def _movers(self, motion: LinkageMotion, start: float) -> dict[str, Mover]:
        placements = motion.placements(np.zeros(1))
        poses = {key: self._in_space(placement) @ self._drawn[key] for key, placement in placements.items() if key}
        poses[GROUND] = np.eye(4)
        movers = {}
        for edge in tree_of(motion):
            frame = self._frame(edge, poses[edge.link])
            movers[edge.link] = Mover(
                name=self._names[edge.link],
                parent=edge.parent,
                mount=inv(poses[edge.parent]) @ frame,
                joint=Revolute() if isinstance(edge.joint, Hinge) else Prismatic(),
                law=_delayed(edge.law, motion.drive.source, start),
                tail=inverse(frame) @ poses[edge.link],
            )
        return movers

    def _frame(self, edge: TreeJoint, pose: Floats) -> Floats:
        """Return the plane's frame at a link's joint. Its X lies along a slide."""
        connection = next(connection for connection in self._connections if connection.name == edge.joint.name)
        axis = connection.axes[edge.link].mapped(inverse(self._plane) @ pose)
        heading = float(np.angle(complex(*axis.direction[:2]))) if connection.kind == "slide" else 0.0
        return self._plane @ translation(*axis.point) @ spin(heading)

    def _dead_end(self, motion: LinkageMotion, drive: Drive, start: float) -> str:
        turned = self._tree.inputs[int(np.argmax(np.abs(drive.source.rates)))]
        reach = motion.reach
        if locked := next((stop for stop in reach.stops if stop.binds), None):
            raise GearwrightError(
                f"The loop is locked at {figure(degrees(locked.angle + start), 0)}° of {turned}: it has a joint too "
                f"many, and {locked.joint} would have to give. Take a joint off, or put a link between two parts."
            )
        below, above = (stop and stop._replace(angle=stop.angle + start) for stop in (reach.below, reach.above))
        reach = reach._replace(low=reach.low + start, high=reach.high + start, below=below, above=above)
        if reach.low <= 0 <= reach.high:
            return dead_end_text(replace(motion, drive=drive, reach=reach), turned)
        ends = " and ".join(f"{figure(degrees(stop.angle), 3)}° (at {stop.joint})" for stop in reach.stops)
        return f"{turned} cannot go round, as the linkage comes to a dead point at {ends}. Use a shorter crank."


def _across(sliding: Sequence[tuple[str, Floats]]) -> tuple[str, Floats]:
    """Return the normal of a plane that holds the first two slides which cross."""
    for (name, way), (_, other) in combinations(sliding, 2):
        if (sine := norm(normal := np.cross(way, other))) > PARALLEL:
            return name, normal / sine
    name, way = sliding[0]
    return name, Axis(np.zeros(3), way).frame()[:3, 0]


def _degrees(sine: float) -> str:
    return figure(degrees(asin(min(sine, 1.0))), 1)


def _delayed(law: Law, source: Law, start: float) -> Law:
    """Return the law that does at θ + `start` what this one does at θ, the coordinate of `source`."""
    terms = []
    for gain, term in law.terms:
        own = term.variation
        first = None if own.start is None else own.start + start
        variation = RatioVariation(own.period, lambda angles, at=own.at: at(angles - start), first)
        terms.append((gain, PeriodicTerm(term.source, variation)))
    rates = np.array(source.rates)
    steady = float(np.dot(law.rates, rates) / (rates @ rates or 1.0))
    return Law(law.start - steady * start, law.rate, law.rates, tuple(terms))
