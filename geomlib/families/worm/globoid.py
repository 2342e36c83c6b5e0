"""A globoid worm after Hindley, and the hob like it that cuts its wheel.

In each axial section the thread stands round the wheel's axis, and its flanks are straight lines that touch one circle
about that axis. A point there is named by its distance s from the wheel's axis, and its angle γ from the line of
centres.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import asin, ceil, cos, pi, sin, sqrt, tan, tau
from typing import Any

import numpy as np

from ...arrays import Complexes, Floats
from ...bodies.blank import Envelope
from ...brep.boundary import BSpline, BSplineSurface, Face, lifted
from ...brep.splines import through
from ...brep.swept import Wall, wheel_faces
from ...cutters.envelopes import SEAM_STATIONS
from ...roots import peak
from ...solids.cores import Core
from ...solids.grids import fit_grid
from ...solids.solid import Solid
from ..common.threads import threaded
from ..common.turned_gear import CLIMBS
from .hobbing import Hobbing
from .worm import FINE_CELLS, Worm

# The share of the tolerance that the flanks take, where they are fitted as if the worm were straight.
_SAG = 0.55
# Radians round the wheel, beyond which no thread reaches into the worm's length.
_FARTHEST = 1.3
# The sites of a STEP face: across it, and the radians between those along it.
_ACROSS, _ALONG = np.linspace(0, 1, 13), pi / 12


def straightening(distances: Any, radius: float, angle: float) -> Any:
    """Return the angle by which a straight flank lies beside a rack's that is wrapped round the pitch `radius`."""
    sines = np.minimum(radius * sin(angle) / distances, 1)
    return angle - np.arcsin(sines) - (distances - radius) * tan(angle) / radius


@dataclass(frozen=True, eq=False, kw_only=True)
class GloboidWorm(Worm):
    """`cut` is the rack that is wrapped round the wheel's pitch circle, of the radius `wrapped`."""

    wrapped: float

    @property
    def _distance(self) -> float:
        return self.thread.radius + self.wrapped

    def _radius_at_ends(self, height: float) -> float:
        return self._distance - sqrt((self.wrapped - height) ** 2 - self.length**2 / 4)

    @property
    def teeth_in_mesh(self) -> float:
        return 2 * asin(self.length / 2 / self.wrapped) * self.wrapped / self.thread.spec.pitch

    @property
    def envelope(self) -> Envelope:
        """The top land is a chord, of less than half a pitch."""
        nearest = (self.wrapped - self.cut.tooth.tip) * cos(self.thread.spec.pitch / self.wrapped / 4)
        return replace(super().envelope, radius=self._radius_at_ends(self.wrapped - nearest))

    @property
    def waist(self) -> tuple[Complexes, Complexes]:
        """The roots and the tips, as height on the axis + i · radius."""
        heights, tooth = self.length * np.linspace(-0.5, 0.5, 65), self.cut.tooth
        root, crest = (
            self._distance - np.sqrt((self.wrapped - level) ** 2 - heights**2) for level in (tooth.root, tooth.tip)
        )
        return heights + 1j * root, heights + 1j * crest

    @property
    def core(self) -> Core:
        return self.base.core(self.thread.radius + self.cut.tooth.root, self.length / 2)

    def _section(self, climbs: Floats) -> Complexes:
        """Return the side of a thread as s and γ, in the real and the imaginary part."""
        points, angle = self.cut.points(climbs), self.thread.axial_angle(self.thread.spec)
        distances = self.wrapped - points.real
        widths = points.imag / self.wrapped + straightening(distances, self.wrapped, angle)
        return distances + 1j * np.maximum(widths, 0)

    def _sides(self, azimuths: Floats, climbs: Floats) -> Floats:
        """Those of a straight worm as thick as this one's ends, which `_bent` takes round the wheel."""
        section = self._section(climbs)
        heights = (
            self.thread.advance * azimuths[:, None] + np.array([-1, 1])[:, None, None] * section.imag * self.wrapped
        )
        return np.stack(
            np.broadcast_arrays(self._distance + self._flare - section.real, azimuths[:, None], heights), axis=-1
        )

    @cached_property
    def _flare(self) -> float:
        return self._radius_at_ends(0.0) - self.thread.radius

    def _bent(self, points: Complexes) -> Complexes:
        angles = np.clip(points.imag / self.wrapped, -_FARTHEST, _FARTHEST)
        return np.asarray(self._distance - (self._distance + self._flare - points.real) * np.exp(-1j * angles), complex)

    def solid(self, fine: bool = False) -> Solid:
        thread = self.thread
        grid = fit_grid(self._sides, self._knots, CLIMBS, _SAG * self.tolerance, FINE_CELLS if fine else 1)
        solid = threaded(grid, thread.starts, thread.spec.pitch, self.length, self.base, self.tolerance, self._bent)
        return solid if thread.hand > 0 else solid.mirrored()

    def _pieces(self) -> list[Any]:
        """Return one pitch of the section, by rising γ: fillets, flanks and two straight lands."""
        fillet, flank = (
            section.real * np.exp(1j * section.imag) for section in (self._section(start + _ACROSS) for start in (0, 1))
        )
        following = fillet[0].conjugate() * np.exp(1j * self.thread.spec.pitch / self.wrapped)
        tip, root = (
            start + (end - start) * _ACROSS
            for start, end in ((flank[-1].conjugate(), flank[-1]), (fillet[0], following))
        )
        pieces = fillet.conj(), flank.conj(), tip, flank[::-1], fillet[::-1], root
        return [piece for piece in pieces if abs(piece[-1] - piece[0]) > self.tolerance / 50]

    def faces(self) -> list[Face]:
        """Each face is followed through level sections, so it ends on the worm's two flats."""
        thread, pieces = self.thread, self._pieces()
        gain = self.wrapped / thread.advance * thread.hand
        turn = 2 * asin(self.length / 2 / (self.wrapped - self.cut.tooth.tip)) * abs(gain)
        levels = self.length * np.linspace(-0.5, 0.5, max(ceil(turn / _ALONG), 8) + 1)
        faces, lower, upper = list[Face](), list[Any](), list[Any]()
        for start in range(thread.starts):
            for piece in [piece[::-1] for piece in pieces[::-1]] if thread.hand > 0 else pieces:
                distances, column = abs(piece), levels[:, None]
                azimuths = gain * (np.arcsin(column / distances) - np.angle(piece)) + tau * start / thread.starts
                plan: Any = (self._distance - np.sqrt(distances**2 - column**2)) * np.exp(1j * azimuths)
                across = through(_ACROSS, lifted(plan, column).swapaxes(0, 1))
                rails = through(levels - levels[0], across.poles.swapaxes(0, 1))
                faces.append(BSplineSurface(across.knots, rails.knots, rails.poles.swapaxes(0, 1)).face())
                lower.append(BSpline.of(across.knots, rails.poles[0]))
                upper.append(BSpline.of(across.knots, rails.poles[-1]))
        return wheel_faces(Wall(faces, lower, upper), self.base, self.tolerance)

    def figures(self) -> dict[str, Any]:
        base = 2 * self.wrapped * sin(self.thread.axial_angle(self.thread.spec))
        own = {"flank_form": "globoid"}
        own |= {"outside_diameter": 2 * self._radius_at_ends(self.cut.tooth.tip), "throat_radius": self.wrapped}
        return super().figures() | own | {"profile_circle": base}


@dataclass(frozen=True)
class GloboidHobbing(Hobbing):
    """The hob is as long as the worm. Its ends come nearest to the wheel's axis, and so cut the roots."""

    length: float

    def _at_ends(self, reach: float) -> float:
        """Return the radius, at the hob's ends, of what has the radius `reach` at its throat."""
        return self.distance - sqrt((self.distance - reach) ** 2 - self.length**2 / 4)

    def around(self, places: Any, reach: float) -> Floats:
        return np.hypot(super().around(places, self._at_ends(reach)), self.length / 2)

    def place_of(self, radius: float, reach: float) -> float:
        return super().place_of(sqrt(radius**2 - self.length**2 / 4), self._at_ends(reach))

    def _cuts(self, places: Any, radii: Any) -> Floats:
        """Return the most that is cut on four arcs of each circle: in the hob's flank and its tip, at either end.

        Away from the middle plane, a circle goes deeper into the hob toward both ends.
        """
        place, radius = (np.asarray(array)[..., None, None] for array in np.broadcast_arrays(places, radii))
        end = np.arcsin(self.length / 2 / radius)

        def entry(depth: float) -> Floats:
            excess = np.maximum((radius**2 + place**2 - (self.pitch_radius - depth) ** 2) / (2 * self.distance), 1e-12)
            across = (place**2 - excess**2) / (2 * excess)
            return np.minimum(np.arccos(np.clip((self.distance - across) / radius, 0, 1)), end)

        tip, flank = entry(self.hob.depth), entry(self.hob.straight_depth)
        starts = np.concatenate([tip, flank, -tip, -flank], axis=-2)
        spans = np.concatenate([flank, end, -flank, -end], axis=-2) - starts

        def cut(shares: Floats) -> Floats:
            # The rounded tip is smooth in the square root of the way from where the circle enters it.
            azimuth = starts + spans * shares**2
            across, along = self.distance - radius * np.cos(azimuth), radius * np.sin(azimuth)
            inward = self.distance - np.sqrt(across * across + place * place)
            distance = np.sqrt(inward * inward + along * along)
            width = self.hob.half_width_at(self.pitch_radius - distance) + self.advance * np.arctan(place / across)
            straight = straightening(distance, self.pitch_radius, self.hob.pressure_angle)
            return azimuth - np.arctan(along / inward) + width / self.pitch_radius + straight

        return peak(cut)

    def seam(self, half_width: float, crest: Any) -> tuple[Floats, Floats]:
        """Under it only the hob's tip cuts."""
        places = np.linspace(-half_width, half_width, SEAM_STATIONS)
        return places, self.around(places, self.radius + self.hob.straight_depth)

    def undercuts(self, places: Floats) -> bool:
        return False
