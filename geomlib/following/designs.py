"""A design in a scene as one plan of its simulation."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import combinations

from ..arrays import Floats
from ..collision.scene import Scene
from ..contact.model import ContactModel
from ..design.model import copy_name
from ..graphs import connected_groups
from ..machine.assembly import Assembly
from ..simulating.design_model import DesignModel
from ..simulating.input_angles import SampledAngles
from ..simulating.options import SimulationOptions
from ..simulating.roles import shaft_pairs, working_pairs
from ..verdicts.pairs import Solved
from .leaders import downstream


@dataclass(frozen=True, eq=False, kw_only=True)
class DesignPlan:
    """`nodes` has the scene's number of each component, and `angles` (times, inputs) are those of its inputs.

    `springs` are those of the parts that follow. With None, all follow that can, and it has `options` to measure by.
    """

    solved: Solved
    nodes: Mapping[str, int]
    times: Floats
    angles: Floats
    springs: Mapping[str, float] | None
    options: SimulationOptions | None = None
    # It reads the scene once more, and is needed both before the simulation and after it.
    _models: dict[Scene, DesignModel] = field(default_factory=dict, init=False)

    def __call__(self, scene: Scene) -> ContactModel:
        """Its parts touch each other only where they are meant to. They touch any other part of the scene."""
        assembly, nodes = self.solved.assembly, self.nodes
        model = self.design_model(scene).contact_model(braked=self.options and self.options.output)
        working = {frozenset(map(nodes.get, pair)) for pair in working_pairs(assembly)}
        own = {frozenset(pair) for pair in combinations(nodes.values(), 2)}
        return replace(model, parts=None, ignored=own - working)

    def design_model(self, scene: Scene) -> DesignModel:
        if scene not in self._models:
            self._models[scene] = self._new_model(scene)
        return self._models[scene]

    def _new_model(self, scene: Scene) -> DesignModel:
        assembly = self.solved.assembly
        following = None if self.springs is None else _with_downstream(assembly, self.springs)
        angles = SampledAngles(self.times, self.angles).refined(assembly, scene, self.nodes)
        return DesignModel(assembly, scene, self.nodes, angles, int(self.times[0]), following)


def _with_downstream(assembly: Assembly, springs: Mapping[str, float]) -> dict[str, float]:
    """What gets its motion only through a follower must follow too, or it would run on without that."""
    components, design = assembly.components, assembly.design

    def joined(pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
        return [(assembly.component_of(one), assembly.component_of(other)) for one, other in pairs]

    ties = joined(shaft_pairs(design) + [(part.tied_to, name) for name, part in components.items() if part.tied_to])
    pairs = joined([(mesh.driver, mesh.driven) for mesh in assembly.meshes]) + working_pairs(assembly)
    pairs += joined([(part.parent, name) for name, part in components.items() if part.parent])
    held = {assembly.component_of(copy_name(name, 0)) for name in design.held}
    turned = [name for name, part in components.items() if part.keeps_time] or [*assembly.inputs]
    found = downstream(
        list(map(assembly.component_of, turned)),
        connected_groups((name for tie in ties for name in tie), ties),
        [pair for pair in pairs if held.isdisjoint(pair)],
        springs,
    )
    able = (name for name in found if name in assembly.parts or components[name].spring)
    return {name: components[name].spring for name in able} | dict(springs)
