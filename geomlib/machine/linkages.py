"""A linkage as it stands in an assembly."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ..arrays import Floats
from ..errors import figure
from ..kinematics.swept_regions import SweptRegion
from ..kinematics.swept_volumes import SweptVolume
from ..linkages.motion import LinkageMotion
from ..linkages.statics import LinkLoad
from ..linkages.sweeps import Sweep
from ..transforms import translation
from .pins import PinStack


@dataclass(frozen=True, eq=False)
class SweptLayer:
    """The room of a link, a slider, a guide or a pin: what it covers in the plane, from z = `low` to `high`."""

    sweep: Sweep
    low: float
    high: float

    def volume(self, owner: str, plane: Floats) -> SweptVolume:
        sweep = self.sweep
        if (sweep.corners == sweep.corners[0, 0]).all():
            place = complex(sweep.corners[0, 0])
            return SweptVolume(owner, plane @ translation(place.real, place.imag), self.low, self.high, sweep.radius)
        return SweptRegion(
            owner, plane, self.low, self.high, box=sweep.box, polygons=sweep.corners, radius=sweep.radius
        )


@dataclass(frozen=True, kw_only=True)
class ReturnSpring:
    """An extension spring between a follower and the part `anchor`. It is no part of the scene, as it is not rigid."""

    anchor: str
    # The greatest outside diameter that has room.
    width: float
    # Between the holes for its hooks.
    shortest: float
    longest: float

    @property
    def description(self) -> str:
        lengths = f"{figure(self.shortest, 0)} to {figure(self.longest, 0)}"
        return f"Extension spring, at most Ø{figure(self.width)}, taut from {lengths} between the holes for its hooks"


@dataclass(frozen=True, kw_only=True)
class PlacedFollower:
    cam: str
    # The part that lies on the cam: its roller, or itself.
    touching: str
    loads: tuple[LinkLoad, ...]
    spring: ReturnSpring | None


@dataclass(frozen=True, eq=False, kw_only=True)
class PlacedLinkage:
    """The bodies of its motion have the names of their parts, and its hinges those of their pins."""

    # The frame, in the assembly, in whose XY plane it moves. All its points and heights are in this frame.
    plane: Floats
    motion: LinkageMotion
    # The part whose angle is the θ of its motion.
    input: str
    # The design's pins, and those that hold its guides.
    pins: Mapping[str, PinStack]
    # By the names of the parts.
    rooms: Mapping[str, SweptLayer]
    # They are driven bodies of its motion.
    followers: Mapping[str, PlacedFollower] = field(default_factory=dict)

    @cached_property
    def volumes(self) -> list[SweptVolume]:
        """Its rooms in the assembly."""
        return [room.volume(name, self.plane) for name, room in self.rooms.items()]
