"""The clearance of a screw and its nut from their sizes, while they are on one axis. The triangles take far longer."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose, sqrt, tan

import numpy as np

from ...arrays import Floats
from ...collision.shape import Shape, Structure
from ...solids.cores import Step
from .ridges import Ridges
from .threads import FLANK_ANGLE

# In pitches: threads that reach deeper into each other are left to the triangles.
_DEEPEST = 0.05


@dataclass(frozen=True)
class ThreadSurface(Structure):
    ridges: Ridges
    is_hollow: bool

    @property
    def advance(self) -> float:
        return self.ridges.thread.advance

    def clearances(self, first: Shape, second: Shape, poses: Floats, limits: Floats) -> tuple[Floats, Floats]:
        if not (fit := _Fit.of(first, second)):
            return np.full(len(poses), np.nan), np.zeros((len(poses), 3))
        return fit.gaps(poses), fit.places(poses)

    def covers(self, first: Shape, second: Shape, poses: Floats, clearance: float) -> bool:
        fit = _Fit.of(first, second)
        return bool(fit and not np.isnan(fit.gaps(poses)).any())

    def stride(self, first: Shape, second: Shape) -> float:
        """No step of a movement can pass from one groove to the next."""
        return self.ridges.thread.pitch * first.scale

    def times_of_impact(self, first: Shape, second: Shape, poses: Floats, bends: Floats, level: float) -> Floats | None:
        """The gap follows the lead of the nut alone, which strays between two steps as little as it bends over them."""
        if not (fit := _Fit.of(first, second)) or np.isnan(gaps := fit.gaps(poses)).any():
            return None
        bend = abs(np.diff(fit.leads(poses), 2, axis=1)).max(axis=1)
        return np.where(gaps.min(axis=1) - bend < level, gaps.argmin(axis=1) / (gaps.shape[1] - 1), np.nan)

    def within(self, limit: float) -> Structure:
        """No hole of a screw or a nut reaches its thread."""
        return self

    def beside(self, collars: Sequence[Step]) -> Structure | None:
        """Journals that are no thicker than its core are no nearer to a nut than that is."""
        return self if all(collar.radius <= self.ridges.inner + self.ridges.tolerance for collar in collars) else None


@dataclass(frozen=True, kw_only=True)
class _Fit:
    """A screw and a nut of one thread. Poses are those of the second shape in the first, whichever that is."""

    screw: Ridges
    nut: Ridges
    first: Ridges
    second: Ridges
    scale: float

    @classmethod
    def of(cls, first: Shape, second: Shape) -> "_Fit | None":
        one, other = first.structure, second.structure
        assert isinstance(one, ThreadSurface) and isinstance(other, ThreadSurface)
        is_alike = one.ridges.thread == other.ridges.thread and isclose(first.scale, second.scale, rel_tol=1e-6)
        if one.is_hollow == other.is_hollow or not is_alike:
            return None
        screw, nut = (other, one) if one.is_hollow else (one, other)
        return cls(screw=screw.ridges, nut=nut.ridges, first=one.ridges, second=other.ridges, scale=first.scale)

    def leads(self, poses: Floats) -> Floats:
        """Return how far the second's thread lies above the middle of its play."""
        thread = self.screw.thread
        pitch = thread.pitch * self.scale
        rises = poses[..., 2, 3] - thread.advance * self.scale * np.arctan2(poses[..., 1, 0], poses[..., 0, 0])
        return (rises + pitch / 2) % pitch - pitch / 2

    def _flank_gaps(self, poses: Floats) -> Floats:
        """The flanks are steepest, and so nearest to each other, at the crests of the nut."""
        slope = self.screw.thread.advance / self.nut.inner
        along_axis = (self.nut.width - self.screw.width) / 2 * self.scale - abs(self.leads(poses))
        return along_axis / sqrt(1 + tan(FLANK_ANGLE) ** 2 + slope**2)

    @property
    def _crest_gap(self) -> float:
        return min(self.nut.inner - self.screw.inner, self.nut.outer - self.screw.outer) * self.scale

    def _shared(self, poses: Floats) -> tuple[Floats, Floats]:
        """Return the heights between which both have a thread."""
        own, other = (ridges.length * self.scale / 2 for ridges in (self.first, self.second))
        return np.maximum(poses[..., 2, 3] - other, -own), np.minimum(poses[..., 2, 3] + other, own)

    def gaps(self, poses: Floats) -> Floats:
        """They are NaN unless the two are on one axis, within their tolerance, and share two pitches of thread."""
        pitch = self.screw.thread.pitch * self.scale
        low, high = self._shared(poses)
        tilts = np.hypot(poses[..., 0, 2], poses[..., 1, 2])
        lever = (self.second.length / 2 + self.nut.outer) * self.scale
        strays = np.hypot(poses[..., 0, 3], poses[..., 1, 3]) + tilts * lever
        gaps = np.minimum(self._flank_gaps(poses), self._crest_gap) - strays
        is_coaxial = (poses[..., 2, 2] > 0) & (strays < self.screw.tolerance * self.scale / 4)
        return np.where(is_coaxial & (high - low >= 2 * pitch) & (gaps > -_DEEPEST * pitch), gaps, np.nan)

    def places(self, poses: Floats) -> Floats:
        """Return a point on the first's +X where the gap is least, in the middle of the shared thread."""
        pitch = self.screw.thread.pitch * self.scale
        ridges = pitch * np.rint(sum(self._shared(poses)) / 2 / pitch)
        # A nut that stands high lies on the lower flanks of its screw.
        sides = np.where((self.leads(poses) > 0) == (self.first is self.screw), -1, 1)
        on_flanks = self._flank_gaps(poses) < self._crest_gap
        places = np.zeros((len(poses), 3))
        places[:, 0] = np.where(on_flanks, self.nut.inner, self.screw.outer) * self.scale
        places[:, 2] = ridges + on_flanks * sides * self.first.half_width(self.nut.inner) * self.scale
        return places
