"""The surface of a thread, as a mesh and as exact faces. At z = 0 the middle of a ridge is on +X."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import ceil, tan, tau

import numpy as np

from ...arrays import Complexes, Floats
from ...brep.outlines import round_outline
from ...brep.swept import Wall, screwed_wall
from ...curves.tooth import Curve, Role
from ...solids.grids import fit_grid, grid_size
from ...solids.solid import Builder, Loop, Solid
from ..common.threads import add_threads
from .threads import FLANK_ANGLE, TrapezoidalThread

# The share of the tolerance that the flanks take. The rest is for what the ends move.
_SAG = 0.7
_CLIMBS = (0.0, 1.0)
_FINE_CELLS = 6


@dataclass(frozen=True, kw_only=True)
class Ridges:
    """The threads of a screw, or the grooves of a nut, between two radii. `width` is theirs on the pitch cylinder."""

    thread: TrapezoidalThread
    inner: float
    outer: float
    width: float
    length: float
    tolerance: float

    def half_width(self, radii: Floats | float) -> Floats | float:
        return self.width / 2 - (radii - self.thread.pitch_diameter / 2) * tan(FLANK_ANGLE)

    def _sides(self, azimuths: Floats, climbs: Floats) -> Floats:
        radii = self.inner + (self.outer - self.inner) * climbs
        middles = abs(self.thread.advance) * azimuths[:, None]
        heights = middles + np.array([-1, 1])[:, None, None] * self.half_width(radii)
        return np.stack(np.broadcast_arrays(radii, azimuths[:, None], heights), axis=-1)

    @property
    def _knots(self) -> list[float]:
        """From one start to the next, in steps of 60° at most."""
        return np.linspace(0.0, tau / self.thread.starts, 1 + ceil(6 / self.thread.starts)).tolist()

    @property
    def vertex_count(self) -> int:
        rows, columns = grid_size(self._sides, self._knots, _CLIMBS, _SAG * self.tolerance)
        return ceil(2 * rows * columns * self.thread.starts * self.length / self.thread.pitch)

    def solid(self, close: Callable[[Builder, list[Loop]], None], fine: bool, is_hollow: bool = False) -> Solid:
        """`close` adds the rest of the part to the lower and the upper edge. That is mirrored with a left hand."""
        thread, builder = self.thread, Builder()
        grid = fit_grid(self._sides, self._knots, _CLIMBS, _SAG * self.tolerance, _FINE_CELLS if fine else 1)
        ends = add_threads(
            builder, grid, thread.starts, thread.pitch, self.length, self.tolerance, flat_roots=True, inward=is_hollow
        )
        close(builder, ends)
        return builder.solid() if thread.sense > 0 else builder.solid().mirrored()

    def wall(self) -> Wall:
        """Across the axis each flank is a spiral of Archimedes."""
        foot, crest = (
            complex(radius, self.half_width(radius) / abs(self.thread.advance)) for radius in (self.inner, self.outer)
        )
        next_foot = foot.conjugate() + 1j * tau / self.thread.starts
        corners = [foot.conjugate(), crest.conjugate(), crest, foot, next_foot]
        roles = (Role.FLANK, Role.TIP, Role.FLANK, Role.ROOT)
        curves = [
            Curve(role, partial(_wound, start, end), 0.0, 1.0)
            for role, start, end in zip(roles, corners, corners[1:], strict=False)
        ]
        outline = round_outline(curves, self.thread.starts, self.tolerance)
        return screwed_wall(outline, self.length / 2, 1 / self.thread.advance, self.tolerance)


def _wound(start: complex, end: complex, shares: Floats) -> Complexes:
    """Return points of a line in radius + i · azimuth."""
    points = start + (end - start) * shares
    return np.exp(1j * points.imag).astype(np.complex128) * points.real


def thread_figures(ridges: Ridges) -> dict[str, float | str]:
    """Return what a screw and a nut both have in the report. Every row has `teeth` and `module`."""
    thread = ridges.thread
    return {
        "thread": thread.name,
        "teeth": thread.starts,
        "module": thread.pitch,
        "starts": thread.starts,
        "hand": thread.hand,
        "axial_pitch": thread.pitch,
        "lead": thread.lead,
        "lead_angle": float(np.degrees(thread.lead_angle)),
        "length": ridges.length,
        "face_width": ridges.length,
        "pitch_diameter": thread.pitch_diameter,
        "addendum": thread.pitch / 4,
        "dedendum": thread.pitch / 4 + thread.crest_clearance,
        "tolerance": ridges.tolerance,
    }
