"""What a body starts from, before it gets its features."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, Self

from ..arrays import Complexes, Floats
from ..brep.boundary import Face
from ..cache import cached
from ..collision.shape import GearWithin, Structure
from ..curves.arcs import Arcs
from ..curves.template import Template
from ..errors import Notice
from ..kinematics.couplings import RatioVariation
from ..rating.lewis import Beam
from ..solids.booleans import with_features
from ..solids.contours import Bore
from ..solids.cores import Backing, Core, Step
from ..solids.features import HERE, Feature, Place, matrix_of
from ..solids.solid import Repeat, Solid
from .clockwork import Pointer, Winding
from .followers import Follower

# The rows of faces across straight teeth, in a mesh that is fine enough for a contact pattern.
FINE_ROWS = 20


@dataclass(frozen=True)
class Envelope:
    """The cylinder about its axis that holds a part."""

    radius: float
    low: float
    high: float
    # The length in which its walls, and the gap to a neighbour on its shaft, are reckoned: for a gear, its module.
    scale: float

    @classmethod
    def around(cls, cylinders: "Sequence[Envelope | Step]", scale: float) -> "Envelope":
        return cls(
            radius=max(cylinder.radius for cylinder in cylinders),
            low=min(cylinder.low for cylinder in cylinders),
            high=max(cylinder.high for cylinder in cylinders),
            scale=scale,
        )


@dataclass(frozen=True)
class Floor:
    """The plate across one end of a ring, from z = `low` to `high`. It is open in the middle."""

    hole_radius: float
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class Dimensions:
    """The sizes of a blank as it came out, in millimetres. One that it does not have is None."""

    face_width: float = 0.0
    backlash: float = 0.0
    teeth: int | None = None
    # In the normal section; that of a worm is axial.
    module: float | None = None
    pitch_diameter: float | None = None
    root_diameter: float | None = None
    tip_diameter: float | None = None
    tip_thickness: float | None = None
    # The height of the tips over the reference curve.
    addendum: float = 0.0
    # From the origin of a bevel gear to the apex of its cones.
    apex_distance: float | None = None
    # The values that a gear may take from its mates, in the units of their keys.
    helix_angle: float = 0.0
    shift: float = 0.0
    thicken: float = 0.0
    rack_deviation: float = 0.0


@dataclass(frozen=True, kw_only=True)
class RollingSurface:
    """A gear's pitch cylinder or cone at the middle of its face, which is z = 0. Angles are in radians."""

    radius: float
    # In the normal section.
    pressure_angle: float
    # A right hand is positive. The two halves of a herringbone have no thrust, and so count as straight.
    helix_angle: float = 0.0
    # It is negative if the apex lies toward −Z.
    cone_angle: float = 0.0
    is_worm: bool = False


@dataclass(frozen=True)
class Lamina:
    """A flat layer of a part, of which that has `count`. Each gets the part's bore too."""

    role: str
    outline: Arcs
    holes: tuple[Arcs, ...]
    thickness: float
    count: int


@dataclass(frozen=True)
class Construction:
    """The union of `blanks`, each at its place, with `features`. The mesh, the STEP solid and the drawing read it."""

    blanks: "tuple[tuple[ExactBlank, Place], ...]"
    features: tuple[Feature, ...]
    tolerance: float

    def solid(self, fine: bool = False, growth: float = 0.0) -> Solid:
        """Fitted holes are wider by `growth` on each side."""
        return _solid(self, fine, growth)


@cached(64)
def _solid(construction: Construction, fine: bool, growth: float) -> Solid:
    blanks = (blank.solid(fine).placed(matrix_of(place)) for blank, place in construction.blanks)
    return with_features(blanks, construction.features, construction.tolerance, growth)


class Blank(ABC):
    """Teeth as their family cuts them, a carrier, or plain stock. Its axis is Z."""

    @property
    @abstractmethod
    def tolerance(self) -> float: ...

    @property
    @abstractmethod
    def envelope(self) -> Envelope: ...

    @property
    @abstractmethod
    def construction(self) -> Construction: ...

    def solid(self, fine: bool = False) -> Solid:
        """Return the mesh; if `fine`, with vertices enough across the face to carry a contact pattern."""
        return self.construction.solid(fine)

    @property
    def vertex_count(self) -> int:
        """About how many vertices its teeth have, found without making them."""
        return 0

    def template(self) -> Template | None:
        """Return the contours by which it is cut from sheet, if it can be."""
        return None

    @property
    def laminae(self) -> tuple[Lamina, ...]:
        """The layers from which it can be stacked, if no one outline gives it."""
        return ()

    # For the features.

    @property
    def core(self) -> Core | Backing:
        """Where its plain material lies."""
        room = self.envelope
        return Core((Step(room.radius, room.low, room.high),), room.low, room.high, None)

    def with_bore(self, bore: Bore | None) -> Self:
        return self

    @property
    def own_features(self) -> tuple[Feature, ...]:
        """The pins, plates and tapers that belong to its kind, whatever its keys."""
        return ()

    @property
    def own_reach(self) -> float:
        """The radius within which its own features cut into it."""
        return 0.0

    @property
    def free_radius(self) -> float:
        """The radius within which material beside its teeth is clear of its mates, whose ends may reach round them."""
        return inf

    # For the check and the layout.

    @property
    def structure(self) -> Structure | None:
        """What lets the check measure it without its triangles, if anything does."""
        return None

    @property
    def repeat(self) -> Repeat | None:
        """The symmetry that lets the check take one pitch for all, if it has that."""
        return None

    @property
    def gears_within(self) -> tuple[GearWithin, ...]:
        """The gears that it is made of, if it is more than one."""
        return ()

    @property
    def stack(self) -> tuple[Step, ...]:
        """Cylinders about its axis that together hold it: that of its teeth first, and then those of its hubs."""
        core, room = self.core, self.envelope
        if isinstance(core, Backing):
            return (Step(room.radius, room.low, room.high),)
        hubs = [step for step in (*core.steps, core.boss) if step and (step.low < core.low or step.high > core.high)]
        return Step(room.radius, core.low, core.high), *hubs

    @property
    def floor(self) -> Floor | None:
        """What narrows a ring beside its teeth, if anything does. It lies within the ends of the `core`."""
        return None

    @property
    def follower(self) -> Follower | None:
        """What rides on its outline, if it is a cam."""
        return None

    @property
    def pacing(self) -> RatioVariation | None:
        """What it gains on its mean angle, if it moves its whole train in steps."""
        return None

    @property
    def seconds_a_turn(self) -> float | None:
        """The time in which it turns once, if a pendulum sets that."""
        return None

    @property
    def covers(self) -> float:
        """The radius within which the gear that it is `on_shaft_of` must have no openings, to carry its pins."""
        return 0.0

    @property
    def dimensions(self) -> Dimensions:
        return Dimensions()

    @property
    def pointer(self) -> Pointer | None:
        """What it shows, if it is the hand of a clock."""
        return None

    @property
    def winding(self) -> Winding | None:
        """Its cord and its weight, if it is a drum."""
        return None

    @property
    def shaft_end(self) -> int:
        """The side of its Z, 1 or −1, on which its shaft cannot go on. It is 0 if the shaft can."""
        return 0

    @property
    def fixing_holes(self) -> tuple[tuple[complex, float], ...]:
        """The centre and the radius of each hole along Z by which a frame can keep it from turning as it slides."""
        return ()

    # For the ratings, the drawing and the report.

    @property
    def is_bought(self) -> bool:
        """Whether the list of parts has it among those to buy."""
        return False

    @property
    def beam(self) -> Beam | None:
        """Its tooth as the classical rating sees it, if that applies."""
        return None

    @property
    def rolling_surface(self) -> RollingSurface | None:
        """What gives the direction of the force on its teeth, if that is the same all the time."""
        return None

    @property
    def facing(self) -> float:
        """The side of its Z, 1 or −1, from which a drawing shows it."""
        return 1.0

    @property
    def waist(self) -> tuple[Complexes, Complexes] | None:
        """The roots and the tips of a thread that is not straight, as height on the axis + i · radius."""
        return None

    def figures(self) -> dict[str, Any]:
        """Return its entry in the report. That is output: geometry reads `dimensions`."""
        return {}

    def notices(self) -> list[Notice]:
        return []


class ExactBlank(Blank):
    """A blank that makes its own mesh and its own exact faces, with no Boolean operation."""

    @abstractmethod
    def solid(self, fine: bool = False) -> Solid: ...

    @abstractmethod
    def faces(self) -> list[Face]:
        """Return the exact surfaces, for STEP."""

    @property
    def construction(self) -> Construction:
        return Construction(((self, HERE),), (), self.tolerance)


class SweptBlank(ExactBlank):
    """Teeth that are an outline swept along Z. Their whole outline can be chamfered."""

    # Below and above.
    chamfers: tuple[float, float]

    @property
    @abstractmethod
    def greatest_chamfer(self) -> float: ...

    @abstractmethod
    def chamfered(self, below: float, above: float) -> Self: ...

    def lengthened(self, extra: float) -> tuple[Self, Floats] | None:
        """Return it with teeth that go on above, or below if negative, and its pose in this one, if they can."""
        return None


class OrbitingBlank(ExactBlank):
    """A planet whose bore takes in its carrier's axis. That carrier is an eccentric, and the copies are stacked."""

    # From one copy to the next, along the axis.
    layer: float
    # Whether it is the upper step of a stepped planet.
    is_upper_step: bool

    @property
    @abstractmethod
    def holes(self) -> int:
        """How many holes take its turning out."""

    @abstractmethod
    def with_holes_turned(self, angle: float) -> Self: ...
