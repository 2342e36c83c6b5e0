"""One simulation, from the plans of all that take part to their motion."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..collision.scene import Scene
from ..collision.timeline import NOISE, with_probes
from ..contact.model import ContactModel, ContactMotion, SimulatedJoint, StartOverlapError
from ..contact.simulation import simulate
from ..simulating.runs import jammed_at_start, shared_report
from .dependents import Dependent, with_dependents
from .design_outcomes import DesignOutcome, outcomes_of
from .designs import DesignPlan
from .merging import merged

# Returns the joints of one design, or the user's followers. It is sent to another process, so it is no lambda, and
# comes from `geomlib`.
ContactPlan = Callable[[Scene], ContactModel]


@dataclass(frozen=True, eq=False, kw_only=True)
class SceneMotion:
    """The `joints` are those of the motion's coordinates. `running_on` are the other nodes that move after it ends."""

    joints: Sequence[SimulatedJoint]
    motion: ContactMotion
    running_on: Sequence[int]
    designs: Sequence[DesignOutcome]


@dataclass(frozen=True, eq=False, kw_only=True)
class SimulationJob:
    """It refers to nothing of Blender's, so it can be sent to another process."""

    plans: Sequence[ContactPlan]
    dependents: Sequence[Dependent]
    first: int
    last: int
    key_times: Collection[float]
    friction: float
    overlap: float

    def run(self, scene: Scene, report: Callable[[float], None]) -> SceneMotion:
        model = with_dependents(merged(scene, [plan(scene) for plan in self.plans]), self.dependents)
        model = replace(model, friction=max(model.friction, self.friction), overlap=max(model.overlap, self.overlap))
        designs = [plan for plan in self.plans if isinstance(plan, DesignPlan)]
        is_measured = any(plan.options for plan in designs)
        own_report, later_report = shared_report(report) if is_measured else (report, report)
        try:
            motion = simulate(scene, model, self.first, self.last, self.key_times, own_report)
        except StartOverlapError as error:
            if not is_measured:
                raise
            motion = jammed_at_start(model, error)
        running_on = _moving_nodes(scene, motion.stoppage.time, self.last) if motion.stoppage else []
        simulated = {joint.node for joint in model.joints}
        return SceneMotion(
            joints=[_plain(joint) for joint in model.joints],
            motion=motion,
            running_on=[node for node in running_on if node not in simulated],
            designs=outcomes_of(designs, scene, model, motion, later_report),
        )


def followers_plan(model: ContactModel, scene: Scene) -> ContactModel:
    """The plan of followers that are known beforehand."""
    return model


def _plain(joint: SimulatedJoint) -> SimulatedJoint:
    """A tie's relation need not be fit to send to another process."""
    return SimulatedJoint(
        node=joint.node, name=joint.name, slides=joint.slides, point=joint.point, direction=joint.direction
    )


def _moving_nodes(scene: Scene, start: float, last: int) -> list[int]:
    """Return the nodes that move against their parents from a time on, up to the frame after the last."""
    times = with_probes(np.union1d(start, np.arange(np.ceil(start), last + 2, dtype=np.float64)))
    matrices = scene.matrices(times)
    moving = []
    for node, parent in enumerate(scene.parents):
        world = matrices[:, node]
        local = world if parent is None else np.linalg.pinv(matrices[:, parent]) @ world
        change = abs(local - local[0])
        turns = change[:, :3, :3].max() > 4 * NOISE * abs(local[0, :3, :3]).max()
        travels = change[:, :3, 3].max() > 4 * NOISE * max(abs(world[:, :3, 3]).max(), abs(local[:, :3, 3]).max())
        if turns or travels:
            moving.append(node)
    return moving
