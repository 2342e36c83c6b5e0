"""How well a pair meshes, from its geometry as it stands: backlash, transmission error and contact pattern.

The driver is turned about its own axis. At each step the driven gear is rocked from its ideal place until it
touches, one way and then the other. The gap between the two is the backlash, and the place on the driving
flank is the transmission error.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, arange
from ..collision.continuous.running import running_of
from ..collision.meshes import signed_distances
from ..collision.narrow_phase import measure
from ..collision.shape import Shape
from ..kinematics.couplings import VariableRatio
from ..machine.assembly import Assembly, Mesh
from ..transforms import apply, inverse, spin, translation

_STEPS_PER_PITCH = 24
_POSES_AT_ONCE = 48
_SCAN = np.linspace(-0.5, 0.5, 24, endpoint=False)
# Shares of a pitch. The small come first, as a shallow overlap is the quickest to measure.
_TRIED = np.array([1, 4, 8, 12, 16]) / 32
# Marking compound is about this many times the two tolerances thick.
_FILM = 3.0


@dataclass(frozen=True, eq=False)
class RollingGear:
    """A gear that turns about its Z, or slides along its `slide_axis`, by its `travel` for lengths of the pitch curve.

    One that dwells goes by `give` for each length by which it is moved out of step.
    """

    shape: Shape
    travel: Callable[[Floats], Floats]
    slides: bool
    give: float = 0.0
    slide_axis: int = 0

    def moved(self, lengths: Floats, offsets: Floats | float = 0.0) -> Floats:
        travel = self.travel(lengths) + self.give * offsets if self.give else self.travel(lengths + offsets)
        return translation(*np.multiply.outer(np.eye(3)[self.slide_axis], travel)) if self.slides else spin(travel)


@dataclass(frozen=True, eq=False)
class Run:
    """At each length `rolled` off the pitch curves, how far the driven gear can lag and lead its ideal place.

    Both are NaN where the teeth do not stop it. If `repeats`, one pitch was run and every other is the same.
    """

    rolled: Floats
    lag: Floats
    lead: Floats
    repeats: bool


@dataclass(frozen=True, eq=False)
class Meshing:
    """`rest` places the driven gear in the driver's frame. `stroke` is the length of pitch curve to run."""

    driver: RollingGear
    driven: RollingGear
    rest: Floats
    pitch: float
    stroke: float

    @property
    def _tolerance(self) -> float:
        return self.driver.shape.tolerance + self.driven.shape.tolerance

    def poses(self, rolled: Floats, offsets: Floats) -> Floats:
        return inverse(self.driver.moved(rolled)) @ self.rest @ self.driven.moved(rolled, offsets)

    def _clearances(self, rolled: Floats, offsets: Floats) -> Floats:
        return measure(self.driver.shape, self.driven.shape, self.poses(rolled, offsets))[0]

    def engages(self) -> bool:
        """Say whether the driven gear, turned from where it stands, meets the driver within half a pitch."""
        offsets = self.pitch * np.outer(_TRIED, (1, -1)).ravel()
        poses = self.poses(np.zeros(len(offsets)), offsets)
        limit = 2 * self._tolerance
        return any(measure(self.driver.shape, self.driven.shape, pose[None], limit)[0][0] < limit for pose in poses)

    def run(self) -> Run:
        rolled = np.arange(0.0, self.stroke - self.pitch * 1e-6, self.pitch / _STEPS_PER_PITCH, dtype=np.float64)
        poses = self.poses(rolled, np.zeros(len(rolled)))
        running = running_of(self.driver.shape, self.driven.shape, poses, self._tolerance / 8)
        repeats = bool(running and len(running.phases) == len(poses) and all(side.pitch for side in running.sides))
        rolled = rolled[:_STEPS_PER_PITCH] if repeats else rolled
        centre, slope = self._centre(rolled[0])
        free = self._clearances(rolled, np.full(len(rolled), centre))
        lag, lead = (self._stop(rolled, centre, free, slope, side) for side in (-1, 1))
        return Run(rolled, lag, lead, repeats)

    def _centre(self, rolled: float) -> tuple[float, float]:
        """Return the offset at which the teeth are freest, and how fast the clearance falls on either side."""
        centre, width, slope = 0.0, self.pitch, 1.0
        for _ in range(3):
            offsets = centre + width * _SCAN
            values = self._clearances(np.full(len(offsets), rolled), offsets)
            centre = float(offsets[values.argmax()])
            width = width / 8
            slope = float(abs(np.diff(values)).max() / (offsets[1] - offsets[0]))
        return centre, min(max(slope, 0.3), 1.2)

    def _stop(self, rolled: Floats, centre: float, free: Floats, slope: float, side: int) -> Floats:
        """Return the offsets at which the flanks of one side touch.

        Jammed teeth touch on both sides at once. There the offset is found for a depth beyond the jam, which
        only one side reaches, and is carried back along the slope.
        """
        tolerance = self._tolerance
        level = np.minimum(free - tolerance, tolerance / 4)
        offsets = np.full(len(rolled), centre)
        excess = free - level
        slopes = np.full(len(rolled), slope)
        active = arange(len(rolled))
        for _ in range(40):
            steps = np.clip(excess[active] / slopes[active], -self.pitch / 8, self.pitch / 8)
            offsets[active] += side * steps
            found = self._clearances(rolled[active], offsets[active]) - level[active]
            slopes[active] = np.clip((excess[active] - found) / steps, slope / 2, 1.5)
            excess[active] = found
            active = active[(abs(found) > tolerance / 8) & (abs(offsets[active] - centre) < self.pitch)]
            if not len(active):
                break
        return np.where(abs(offsets - centre) < self.pitch, offsets + side * (excess + level) / slope, np.nan)

    def pattern(self, run: Run, of_driver: bool, vertices: Floats) -> Floats:
        """Return how much marking compound one gear rubs off at its `vertices`, from 0 to 1, running both ways."""
        rolled = np.tile(run.rolled, 2)
        offsets = np.concatenate([run.lag, run.lead])
        poses = self.poses(rolled[np.isfinite(offsets)], offsets[np.isfinite(offsets)])
        own, mate = (self.driver, self.driven) if of_driver else (self.driven, self.driver)
        poses = inverse(poses) if of_driver else poses
        film = _FILM * self._tolerance
        if run.repeats and (self.driver.slides or self.driven.slides):
            # A rack's teeth come into mesh one after another, so its whole travel is rolled.
            count = int(self.stroke / self.pitch + 1e-6)
            whole = Run(
                (run.rolled + self.pitch * arange(count)[:, None]).ravel(),
                np.tile(run.lag, count),
                np.tile(run.lead, count),
                False,
            )
            return self.pattern(whole, of_driver, vertices)
        if not (run.repeats and own.shape.repeat):
            return 1 - _least_gaps(mate.shape, vertices, poses, film) / film
        # All teeth are alike, so one is taken to the place of each and the others copy its least gap.
        step = 2 * np.pi / own.shape.repeat.count
        # The two odd offsets keep vertices off the borders between teeth and between cells.
        teeth = np.floor(np.arctan2(vertices[:, 1], vertices[:, 0]) / step + 0.123456)
        folded = apply(spin(-teeth * step), vertices)
        cells = np.floor(folded * (8 / own.shape.tolerance) + 0.317)
        _, first, alike = np.unique(cells, axis=0, return_index=True, return_inverse=True)
        copies = apply(spin(arange(own.shape.repeat.count) * step)[:, None], folded[first])
        gaps = _least_gaps(mate.shape, copies.reshape(-1, 3), poses, film).reshape(-1, len(first))
        return 1 - gaps.min(axis=0)[alike.ravel()] / film


def _least_gaps(mate: Shape, vertices: Floats, poses: Floats, film: float) -> Floats:
    """Return how near each vertex comes to the mate at any of `poses`, from 0 to `film`."""
    gaps = np.full(len(vertices), film)
    volume = mate.volume
    for start in range(0, len(poses), _POSES_AT_ONCE):
        owners, places = [], []
        for pose in poses[start : start + _POSES_AT_ONCE]:
            points = apply(pose, vertices)
            radii = np.hypot(points[:, 0], points[:, 1])
            near = np.flatnonzero((radii < volume.radius + film) & (radii > volume.hollow - film))
            near = near[((points[near] > volume.low - film) & (points[near] < volume.high + film)).all(axis=1)]
            near = near[mate.section.may_touch(points[near], film)] if mate.section else near
            owners.append(near)
            places.append(points[near])
        points = np.concatenate(places)
        found = mate.structure.gaps(mate, points) if mate.structure else None
        np.minimum.at(
            gaps, np.concatenate(owners), signed_distances(mate.body, points, film)[0] if found is None else found
        )
    return np.maximum(gaps, 0)


def meshing_of(assembly: Assembly, mesh: Mesh, driver: tuple[Shape, Floats], driven: tuple[Shape, Floats]) -> Meshing:
    """Return the run of two shapes at their poses: a turn of each gear, or the design's travel if teeth end."""
    pairing = mesh.pairing
    parts = (assembly.parts[mesh.driver], assembly.parts[mesh.driven])
    size = driver[0].scale
    rolling = [length * size for length in pairing.coupling.arms]
    slides = [part.joint.slides for part in parts]
    rates = [(size if slide else 1) / length for slide, length in zip(slides, rolling, strict=True)]
    sense = -1.0 if parts[0].law.rate * assembly.design.motion.turns < 0 else 1.0
    rest = inverse(driver[1]) @ driven[1]
    if variable := pairing.coupling.variable:
        runners = _variable_runners(variable, pairing.coupling.arms[1], (driver[0], driven[0]), rest, sense / size)
        return Meshing(runners[0], runners[1], rest, pairing.pitch * size, 2 * np.pi * max(rolling))
    runners = (
        RollingGear(driver[0], lambda lengths: lengths * (sense * rates[0]), slides[0]),
        RollingGear(
            driven[0],
            lambda lengths: lengths * (sense * np.sign(pairing.coupling.ratio) * rates[1]),
            slides[1],
            slide_axis=parts[1].joint.slide_axis,
        ),
    )
    teeth = [assembly.design.gears[part.member].repeats for part in parts]
    turns = [2 * np.pi * length for slide, length in zip(slides, rolling, strict=True) if not slide]
    pitch = turns[0] / teeth[slides.index(False)]
    travel = abs(2 * np.pi * assembly.design.motion.turns * parts[0].law.rate * rolling[0])
    ends = any(slides) or any(assembly.design.gears[part.member].sector_teeth for part in parts)
    stroke = max(min(turns[0], travel), pitch) if ends else max(turns)
    return Meshing(*runners, rest, pitch, stroke)


def _variable_runners(
    ratio: VariableRatio, driven_arm: float, shapes: tuple[Shape, Shape], rest: Floats, gain: float
) -> list[RollingGear]:
    """Where the driven axis lies in the driver's frame tells how far through its ratio the pair is."""
    start = np.array(ratio.rolled(-float(np.arctan2(rest[1, 3], rest[0, 3]))))

    def travel(index: int) -> Callable[[Floats], Floats]:
        return lambda lengths: ratio.turned(start + gain * lengths)[index] - ratio.turned(start)[index]

    give = -gain / driven_arm if ratio.dwells else 0.0
    return [RollingGear(shapes[0], travel(0), False), RollingGear(shapes[1], travel(1), False, give)]
