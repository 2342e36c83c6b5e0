"""A worm. Its thread is a rack's tooth in the axial section, form ZA of DIN 3975, or an involute helicoid, form ZI."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import atan, ceil, cos, degrees, pi, radians, sin, tan, tau
from typing import Any, Self

import numpy as np

from ...arrays import Complexes, Floats
from ...bodies.blank import Dimensions, Envelope, ExactBlank, RollingSurface
from ...brep.boundary import Face
from ...brep.outlines import wheel_outline
from ...brep.swept import toothed_wall, wheel_faces
from ...cache import cached_attribute
from ...curves.datum import Datum
from ...curves.sampling import sample_tooth
from ...curves.tooth import Curve, Tooth
from ...cutters.involute import InvoluteTooth
from ...cutters.rack_cutter import RackCutter
from ...errors import Fault, Notice, notices_of
from ...solids.contours import Bore
from ...solids.cores import Core, Tip
from ...solids.gear_bases import Wheel
from ...solids.grids import fit_grid, grid_size
from ...solids.solid import Repeat, Solid
from ...solids.toothing import Toothing
from ..common.spec import GearSpec
from ..common.threads import threaded
from ..common.turned_gear import CLIMBS
from ..cylindrical.gear import CylindricalGear
from .kinds import WormSpec

_USUAL_DIAMETER = 10  # modules
# The share of the tolerance that the flanks take. The rest is for what the ends move.
_SAG = 0.7
FINE_CELLS = 12


@dataclass(frozen=True)
class Thread:
    """A worm's proportions. The module of its spec is the axial one."""

    spec: WormSpec

    @property
    def starts(self) -> int:
        return self.spec.gear.teeth

    @property
    def radius(self) -> float:
        return (self.spec.gear.pitch_diameter or _USUAL_DIAMETER * self.spec.unit) / 2

    @property
    def hand(self) -> float:
        return -1.0 if self.spec.gear.hand == "left" else 1.0

    @property
    def advance(self) -> float:
        """p: how far the thread goes along the axis for each radian."""
        return self.starts * self.spec.pitch / tau

    @property
    def lead_angle(self) -> float:
        return atan(self.advance / self.radius)

    def axial_angle(self, spec: GearSpec) -> float:
        """Return the pressure angle that the worm or a wheel states, in the worm's axial section."""
        stated = radians(spec.gear.pressure_angle)
        return stated if spec.gear.transverse_module else atan(tan(stated) / cos(self.lead_angle))

    @property
    def normal_angle(self) -> float:
        return atan(tan(self.axial_angle(self.spec)) * cos(self.lead_angle))

    def cutter(self, spec: GearSpec) -> RackCutter:
        """Return the axial section of the tool for the worm or a wheel. Its straight sides cover a mate's tips."""
        angle, gear, depth = self.axial_angle(self.spec), spec.gear, spec.working_dedendum
        rounding = min(gear.cutter_tip_radius * spec.unit, spec.clearance / (1 - sin(angle)))
        cutter = RackCutter(angle, 0.0, spec.pitch / 4 + gear.backlash / 2, depth + spec.clearance, rounding)
        return replace(cutter, wanted_radius=max(min(rounding, cutter.radius_for(-depth / sin(angle))), 0.0))


@dataclass(frozen=True, eq=False)
class Worm(ExactBlank):
    """At z = 0 the middle of a thread is on +X. `cut` is the axial section.

    A worm of form ZI is a helical gear with very few teeth, and `helical` is that gear.
    """

    thread: Thread
    cut: InvoluteTooth
    length: float
    base: Wheel
    helical: CylindricalGear | None = None

    @property
    def tolerance(self) -> float:
        return self.thread.spec.tolerance

    @property
    def repeat(self) -> Repeat:
        return replace(Repeat.around(self.thread.starts, self.base.bore), screw=True)

    @property
    def envelope(self) -> Envelope:
        return Envelope(
            self.thread.radius + self.cut.tooth.tip, *self.base.span(self.length / 2), self.thread.spec.unit
        )

    @property
    def core(self) -> Core:
        root, tip, half = self.thread.radius + self.cut.tooth.root, self.envelope.radius, self.length / 2
        return self.base.core(root, half, tuple(Tip(tip + end * half, -end, root + end * half) for end in (-1j, 1j)))

    def with_bore(self, bore: Bore | None) -> Self:
        return replace(self, base=replace(self.base, bore=bore))

    def _sides(self, azimuths: Floats, climbs: Floats) -> Floats:
        points = self.cut.points(climbs)
        heights = self.thread.advance * azimuths[:, None] + np.array([-1, 1])[:, None, None] * points.imag
        return np.stack(np.broadcast_arrays(self.thread.radius + points.real, azimuths[:, None], heights), axis=-1)

    @property
    def _knots(self) -> list[float]:
        """From one start to the next, in steps of 60° at most."""
        return np.linspace(0.0, tau / self.thread.starts, 1 + ceil(6 / self.thread.starts)).tolist()

    @cached_attribute
    def vertex_count(self) -> int:
        rows, columns = grid_size(self._sides, self._knots, CLIMBS, _SAG * self.tolerance)
        return ceil(2 * rows * columns * self.thread.starts * self.length / self.thread.spec.pitch)

    def solid(self, fine: bool = False) -> Solid:
        thread = self.thread
        grid = fit_grid(self._sides, self._knots, CLIMBS, _SAG * self.tolerance, FINE_CELLS if fine else 1)
        solid = threaded(grid, thread.starts, thread.spec.pitch, self.length, self.base, self.tolerance)
        return solid if thread.hand > 0 else solid.mirrored()

    @cached_property
    def transverse_tooth(self) -> Tooth:
        """The section across the axis, in which the flanks are spirals of Archimedes."""
        axial, datum = self.cut.tooth, Datum(1 / self.thread.radius)
        stretch = self.thread.radius / self.thread.advance

        def wound(curve: Curve) -> Curve:
            def points(places: Floats) -> Complexes:
                flat = curve.points(places)
                return datum.point(stretch * flat.imag, flat.real)

            return replace(curve, points=points)

        return replace(
            axial,
            datum=datum,
            side=tuple(map(wound, axial.side)),
            pitch=stretch * axial.pitch,
            root_along=stretch * axial.root_along,
            tip_along=stretch * axial.tip_along,
        )

    def faces(self) -> list[Face]:
        thread, tooth, tolerance = self.thread, self.transverse_tooth, self.tolerance
        lean = thread.hand * thread.radius / thread.advance
        toothing = Toothing(sample_tooth(tooth, tolerance), thread.starts, self.length, lean, False, tolerance)
        return wheel_faces(toothed_wall(wheel_outline(tooth, thread.starts, tolerance), toothing), self.base, tolerance)

    @property
    def dimensions(self) -> Dimensions:
        thread, tooth = self.thread, self.cut.tooth
        return replace(
            thread.spec.dimensions,
            face_width=self.length,
            pitch_diameter=2 * thread.radius,
            root_diameter=2 * (thread.radius + tooth.root),
            tip_diameter=2 * (thread.radius + tooth.tip),
            tip_thickness=tooth.tip_land * cos(thread.lead_angle),
        )

    @property
    def rolling_surface(self) -> RollingSurface:
        thread = self.thread
        helix_angle = thread.hand * (tau / 4 - thread.lead_angle)
        return RollingSurface(
            radius=thread.radius, pressure_angle=thread.normal_angle, helix_angle=helix_angle, is_worm=True
        )

    def figures(self) -> dict[str, Any]:
        thread, spec, tooth, squeeze = self.thread, self.thread.spec, self.cut.tooth, cos(self.thread.lead_angle)
        return {
            "kind": spec.gear.kind,
            "teeth": thread.starts,
            "module": spec.unit,
            "normal_module": spec.unit * squeeze,
            "pressure_angle": degrees(thread.normal_angle),
            "axial_pressure_angle": degrees(thread.axial_angle(spec)),
            "flank_form": "ZI" if self.helical else "ZA",
            "hand": spec.gear.hand,
            "lead_angle": degrees(thread.lead_angle),
            "lead": tau * thread.advance,
            "axial_pitch": pi * spec.unit,
            "face_width": self.length,
            "pitch_diameter": self.dimensions.pitch_diameter,
            "tip_diameter": self.dimensions.tip_diameter,
            "root_diameter": self.dimensions.root_diameter,
            "addendum": tooth.tip,
            "dedendum": -tooth.root,
            "cutter_tip_radius": self.cut.cutter_tip_radius / spec.unit,
            "tooth_thickness": spec.thickness * squeeze,
            "tip_thickness": self.dimensions.tip_thickness,
            "backlash": spec.gear.backlash,
            "tolerance": spec.tolerance,
            **(self.base.bore.figures() if self.base.bore else {}),
        }

    def notices(self) -> list[Notice]:
        return notices_of(self.thread.spec.name, self._faults())

    def _faults(self) -> Iterator[Fault]:
        spec, tooth = self.thread.spec, self.cut.tooth
        remedy = "lower tips, or less pressure angle or thinning"
        yield from spec.tip_faults(tooth.tip, tooth.tip_land, self.cut.pointed, remedy)
        yield from spec.shallow_faults(tooth.root)
