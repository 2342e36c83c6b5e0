"""What is read from a STEP file."""

from dataclasses import dataclass

from ...arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class StepPart:
    """A mesh in millimetres, within `tolerance` of its solid, with the name and the pose of each of its uses."""

    vertices: Floats
    triangles: Ints
    tolerance: float
    uses: list[tuple[str, Floats]]
