"""The screw: a threaded rod, which may have a bore and a hub."""

from dataclasses import dataclass, replace
from typing import Any, Self

from ...bodies.blank import Dimensions, Envelope, ExactBlank
from ...brep.boundary import Face
from ...brep.swept import wheel_faces
from ...cache import cached, cached_attribute
from ...errors import upper_limit
from ...solids.contours import Bore
from ...solids.cores import Core
from ...solids.gear_bases import Wheel
from ...solids.solid import Builder, Loop, Repeat, Solid
from ..common.wheels import check_sizes, make_wheel
from .collision import ThreadSurface
from .kinds import ScrewKeys, ThreadedKeys
from .ridges import Ridges, thread_figures
from .threads import TrapezoidalThread

# In diameters.
_USUAL_LENGTH = 12.5
# In pitches: the thinning that leaves a crest a third of its land, and the coarsest mesh that keeps its form.
_MOST_BACKLASH, _COARSEST_MESH = 0.24, 0.02


@dataclass(frozen=True, eq=False, kw_only=True)
class LeadScrew(ExactBlank):
    keys: ScrewKeys
    ridges: Ridges
    base: Wheel
    bought: bool

    @property
    def is_bought(self) -> bool:
        return self.bought

    @property
    def tolerance(self) -> float:
        return self.ridges.tolerance

    @property
    def envelope(self) -> Envelope:
        return Envelope(self.ridges.outer, *self.base.span(self.ridges.length / 2), self.ridges.thread.pitch)

    @property
    def core(self) -> Core:
        return self.base.core(self.ridges.inner, self.ridges.length / 2)

    @property
    def structure(self) -> ThreadSurface:
        return ThreadSurface(self.ridges, is_hollow=False)

    @property
    def repeat(self) -> Repeat:
        return replace(Repeat.around(self.ridges.thread.starts, self.base.bore), screw=True)

    def with_bore(self, bore: Bore | None) -> Self:
        return replace(self, base=replace(self.base, bore=bore))

    @cached_attribute
    def vertex_count(self) -> int:
        return self.ridges.vertex_count

    def solid(self, fine: bool = False) -> Solid:
        def close(builder: Builder, ends: list[Loop]) -> None:
            self.base.fill(builder, ends, self.tolerance)

        return self.ridges.solid(close, fine)

    def faces(self) -> list[Face]:
        return wheel_faces(self.ridges.wall(), self.base, self.tolerance)

    @property
    def dimensions(self) -> Dimensions:
        return Dimensions(
            face_width=self.ridges.length,
            backlash=self.keys.backlash,
            root_diameter=2 * self.ridges.inner,
            tip_diameter=2 * self.ridges.outer,
        )

    def figures(self) -> dict[str, Any]:
        return {
            "kind": self.keys.kind,
            **thread_figures(self.ridges),
            "tip_diameter": 2 * self.ridges.outer,
            "root_diameter": 2 * self.ridges.inner,
            "backlash": self.keys.backlash,
            **(self.base.bore.figures() if self.base.bore else {}),
        }


def checked_tolerance(keys: ThreadedKeys, thread: TrapezoidalThread, length: float) -> float:
    """Return the tolerance of a threaded part, once that and its backlash are known to suit the pitch."""
    if keys.backlash > (most := _MOST_BACKLASH * thread.pitch):
        raise keys.refuse("backlash", f"leaves the thread too thin a crest. Use at most {upper_limit(most)}.")
    if length < thread.pitch:
        raise keys.refuse("length", f"is less than a pitch of {thread.name}. Use a longer thread.")
    tolerance = keys.mesh_tolerance(thread.pitch)
    check_sizes(keys, tolerance, thread.pitch, length, thread.diameter / 2)
    return min(tolerance, _COARSEST_MESH * thread.pitch)


@cached(64)
def cut_screw(keys: ScrewKeys, is_joined: bool) -> LeadScrew:
    thread = keys.nominal
    length = keys.length or _USUAL_LENGTH * thread.diameter
    ridges = Ridges(
        thread=thread,
        inner=thread.root_diameter / 2,
        outer=thread.diameter / 2,
        width=thread.pitch / 2 - keys.backlash,
        length=length,
        tolerance=checked_tolerance(keys, thread, length),
    )
    if keys.bought and is_joined:
        raise keys.refuse("bought", "cannot be for a screw that is one solid with a gear. Remove it, or remove joined.")
    is_plain = not (keys.bore or keys.hub or is_joined)
    return LeadScrew(
        keys=keys,
        ridges=ridges,
        base=make_wheel(keys, ridges.inner, length, 2 * ridges.tolerance),
        bought=bool(keys.bought or (is_plain and keys.may_be_bought)),
    )
