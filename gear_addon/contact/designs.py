"""The plans of the designs that are simulated as a whole, or of which some parts follow."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...geomlib.arrays import Floats
from ...geomlib.following.job import ContactPlan
from ..scene_check.blender_scene import BlenderScene


def design_plans(
    scene: BlenderScene, springs: Mapping[Any, float], frames: range, angles: Mapping[Any, Floats]
) -> Iterator[ContactPlan]:
    """`angles` holds for each root that takes part the angles (frames, inputs) of its inputs."""
    yield from ()
