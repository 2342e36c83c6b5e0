"""What a scene's simulation means for each design in it: the motion of its belts and chains, and its figures."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..collision.scene import Scene
from ..contact.model import ContactModel, ContactMotion
from ..simulating.design_model import DesignModel
from ..simulating.loops import PieceMoves, is_pulled, piece_moves
from ..simulating.roles import working_parts
from ..simulating.runs import DesignRun, figures_of
from ..simulating.scenes import found_parts
from .designs import DesignPlan


@dataclass(frozen=True, eq=False, kw_only=True)
class DesignOutcome:
    # The scene's numbers of its parts.
    nodes: Sequence[int]
    # The links and teeth of its belts and chains, by their numbers in the scene.
    pieces: Mapping[int, PieceMoves]
    # The JSON data of a design that is simulated as a whole.
    figures: dict[str, Any] | None


def outcomes_of(
    plans: Sequence[DesignPlan],
    scene: Scene,
    model: ContactModel,
    motion: ContactMotion,
    report: Callable[[float], None],
) -> list[DesignOutcome]:
    outcomes = []
    for number, plan in enumerate(plans):
        design = plan.design_model(scene)
        columns = [[joint.node for joint in model.joints].index(follower.node) for follower in design.followers]
        own = replace(motion, coordinates=motion.coordinates[:, columns])
        pieces = _pieces(design, own)
        figures = _figures(
            plan, design, scene, own, model, lambda share, done=number: report((done + share) / len(plans))
        )
        outcomes.append(
            DesignOutcome(
                nodes=list(plan.nodes.values()),
                pieces={plan.nodes[name]: moves for name, moves in pieces.items() if name in plan.nodes},
                figures=figures,
            )
        )
    return outcomes


def _pieces(design: DesignModel, motion: ContactMotion) -> dict[str, PieceMoves]:
    drives = [drive for drive in design.assembly.flexible_drives if is_pulled(drive, design.roles)]
    posture = design.posture(motion)
    return {name: moves for drive in drives for name, moves in piece_moves(drive, motion.times, posture).items()}


def _figures(
    plan: DesignPlan,
    design: DesignModel,
    scene: Scene,
    motion: ContactMotion,
    model: ContactModel,
    report: Callable[[float], None],
) -> dict[str, Any] | None:
    """Its parts are measured as the scene has them, if they are all there."""
    if not plan.options:
        return None
    assembly = design.assembly
    nodes = {name: plan.nodes[name] for name in working_parts(assembly) if name in plan.nodes}
    is_complete = len(nodes) == len(working_parts(assembly))
    found = found_parts(assembly, scene, nodes, design.angles, float(motion.times[0])) if is_complete else None
    own = DesignRun(motion, design.posture(motion))
    figures = figures_of(own, replace(plan.options, friction=model.friction, overlap=model.overlap), found, report)
    if not is_complete:
        figures["notes"].append("A gear is hidden or deleted, so the figures are those of the design as it is stored.")
    return figures
