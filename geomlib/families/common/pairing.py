"""Two parts that work on each other: their coupling, their tooth contact, and where they stand."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...arrays import Floats
from ...bodies.blank import Blank
from ...bodies.body import Body
from ...bodies.companions import Companion
from ...design import Pair
from ...errors import Fault, Notice, notices_of
from ...kinematics.couplings import Coupling
from ...kinematics.tracks import Track
from ...rating.geometry import MeshGeometry
from ...rating.meshes import RatedMesh
from ...rating.pins import PinContact

# Usual efficiencies of one oiled mesh, from the driver and from the driven gear.
EXTERNAL = (0.98, 0.98)
INTERNAL = (0.99, 0.99)
ROUND_A_CORNER = (0.97, 0.97)


@dataclass(frozen=True)
class PhaseRule:
    """Teeth sit in the middle of gaps when `driver` · q1 + `driven` · q2 − `constant` is a whole number."""

    driver: float
    driven: float
    constant: float

    def error(self, driver: float, driven: float) -> float:
        """Return by how many pitches, from −½ to ½, the two coordinates miss the rule."""
        return (self.driver * driver + self.driven * driven - self.constant + 0.5) % 1 - 0.5

    def driven_at(self, driver: float) -> float:
        """Return the driven coordinate, nearest to 0, that keeps the rule."""
        return -self.error(driver, 0.0) / self.driven


@dataclass(frozen=True, eq=False)
class ToothContact:
    """What a pairing has only if teeth carry it."""

    # The total contact ratio; None if the flanks are not conjugate.
    ratio: float | None
    # Whether each gear may have any shift, as the axes move to suit.
    free_shifts: bool = False

    @property
    def geometry(self) -> MeshGeometry | None:
        """The mesh as the standards and the loaded contact see it, if they apply."""
        return None


class WheelGrip(NamedTuple):
    """How a wheel holds its belt or chain: the millimetres that run for a radian, and their whole free play."""

    arm: float
    play: float


@dataclass(frozen=True, eq=False, kw_only=True)
class FlexibleDrive:
    """A belt or a chain, in the mount of the wheel `anchor`."""

    # "belt" or "chain".
    name: str
    # For the list of parts. The mass is in g.
    description: str
    mass: float
    anchor: str
    # The first link is at the place `gain` · q + `offset` on the track, for the anchor's angle q.
    gain: float
    offset: float
    track: Track
    pitch: float
    # By the names of the wheels.
    grips: Mapping[str, WheelGrip]
    # They follow each other in turn: the outer and the inner link of a chain, or the one tooth of a belt.
    links: tuple[Body, ...]
    # The back of a belt, which is shown standing still.
    band: Body | None = None
    # How far the whole reaches from the track, and from its plane.
    reach: float
    half_width: float


@dataclass(frozen=True)
class Pairing(ABC):
    """A `relative` matrix is the driven mount in the frame of the driver's."""

    pair: Pair
    driver: Blank
    driven: Blank

    # Whether the two mounts share their XY plane.
    in_plane: ClassVar[bool] = False

    @property
    @abstractmethod
    def coupling(self) -> Coupling: ...

    @property
    @abstractmethod
    def contact(self) -> ToothContact | None: ...

    @property
    def rating_geometry(self) -> MeshGeometry | None:
        return self.contact and self.contact.geometry

    @property
    def rated_mesh(self) -> RatedMesh | None:
        """The pair as its rating method sees it, if there is a method for such pairs."""
        return self.rating_geometry

    @property
    def pin_contact(self) -> PinContact | None:
        """How the force is shared, if one of the two is a circle of pins that bear together."""
        return None

    @property
    def flexible_drive(self) -> FlexibleDrive | None:
        """What joins two wheels that do not touch. All pairs of one loop have the same."""
        return None

    @property
    def intermediate(self) -> tuple[Companion, ...]:
        """The part that passes the motion on, if one does, and its pins. They are companions of the driver."""
        return ()

    @property
    def touches(self) -> bool:
        return not (self.flexible_drive or self.intermediate)

    @property
    @abstractmethod
    def pitch(self) -> float:
        """The length, at the coupling's arms, after which the two parts engage in the same way again."""

    @property
    def counts(self) -> tuple[int, int]:
        """How many times driver and driven engage in a turn. On parallel axes, that of a ring is negative."""
        return self.driver.dimensions.teeth or 1, self.driven.dimensions.teeth or 1

    @property
    def backlash(self) -> float:
        return self.driver.dimensions.backlash + self.driven.dimensions.backlash

    def levers(self, turns: Floats) -> Floats:
        """Return how much of the backlash a unit of q2 takes up, when the driver has gone so far from rest.

        The first row is for a driven part that moves toward smaller coordinates, and the second toward larger.
        """
        return np.full((2, len(turns)), self.coupling.arms[1])

    @property
    def tolerance(self) -> float:
        return self.driver.tolerance + self.driven.tolerance

    @property
    def slack(self) -> float:
        """How far, in millimetres, a closed loop may miss this mesh's place or phase."""
        return self.tolerance + max(self.backlash, 0.0) / 4

    @abstractmethod
    def relative(self, travel: float) -> Floats:
        """Return where the pair wants its driven mount, given how far the driver's coordinate will go."""

    @abstractmethod
    def misfit(self, relative: Floats) -> str | None:
        """Say why mounts that other pairs have put there do not serve this one, if they do not."""

    @abstractmethod
    def phase_rule(self, relative: Floats) -> PhaseRule: ...

    def rest(self, relative: Floats) -> tuple[float, float] | None:
        """Return q1 and q2 at rest, if the parts fit together in one way only. Those with a variable ratio do."""
        return None

    @abstractmethod
    def figures(self) -> dict[str, Any]:
        """Return the pair's entry in the report."""

    def faults(self) -> Iterable[Fault]:
        """Return the warnings that do not depend on where the pair stands."""
        return ()

    def notices(self, relative: Floats, starts: tuple[float, float], travel: float) -> list[Notice]:
        """Return the warnings for the pair as placed, with its coordinates starting at `starts`."""
        return notices_of(self.pair.subject, self.faults())

    def running_notices(self) -> list[Notice]:
        """Return the warnings that take a run through a whole variable ratio, and so wait until they are asked for."""
        return []
