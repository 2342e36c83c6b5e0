"""One finished non-circular gear: its solid, its cutting outline, its dimensions and its warnings."""

from copy import copy
from dataclasses import dataclass, replace
from math import degrees, tau
from typing import Any, Self

import numpy as np

from ...arrays import Floats
from ...bodies.blank import FINE_ROWS, Dimensions, Envelope, SweptBlank
from ...brep.boundary import Face
from ...brep.outlines import round_outline
from ...brep.swept import chamfered_wall, wheel_faces
from ...cache import cached_attribute
from ...collision.section import REACH
from ...collision.transverse.outlines import PlaneOutline
from ...curves.fitting import fit_arcs
from ...curves.template import Mark, Template
from ...design import Gear
from ...errors import Fault, Notice, figure, notices_of
from ...solids.contours import Bore
from ...solids.cores import Core
from ...solids.solid import Solid
from ..common.drawn_curves import at_text
from ..common.wheels import check_sizes, make_wheel
from .drawn import Drawn
from .solid import Extrusion
from .teeth.pitch import PitchCurves
from .teeth.row import OutlineRow, ToothSpacing

_MOST_LISTED = 6


@dataclass(frozen=True, eq=False)
class NoncircularSpec:
    gear: Gear
    rolling: PitchCurves
    drives: bool
    layout: ToothSpacing
    shift: float

    def where(self, *arcs: float) -> str:
        """Name places on the pitch curve by the driver's angle when they first come into mesh."""
        lengths = np.array(arcs) * (-1 if self.drives else 1) % self.rolling.period_length
        angles = sorted({round(degrees(angle)) % 360 for angle in self.rolling.turned(lengths)[0]})
        more = f" and {len(angles) - _MOST_LISTED} more places" if len(angles) > _MOST_LISTED else ""
        drawn = "" if (point := self.drawn_point(arcs[0])) is None else f", as at {at_text(point)} of the drawn curve"
        return f"the driver at {', '.join(f'{angle}°' for angle in angles[:_MOST_LISTED])}{more}{drawn}"

    def drawn_point(self, arc: float) -> complex | None:
        """Return the point of a drawn pitch curve that meets a place on this gear's."""
        if not isinstance(drawn := self.rolling.diagram, Drawn):
            return None
        length = np.array([-arc if self.drives else arc]) % self.rolling.period_length
        return drawn.point(float(self.rolling.turned(length)[0][0]))


class NoncircularGear(SweptBlank):
    """`working` is where generated flanks are in contact; `undercut` and `pointed` are the arcs of such teeth."""

    def __init__(
        self, spec: NoncircularSpec, row: OutlineRow, working: Floats | None, undercut: Floats, pointed: Floats
    ) -> None:
        self.spec, self.row, self.working, self._undercut, self._pointed = spec, row, working, undercut, pointed
        gear, layout = spec.gear, spec.layout
        self.chamfers = 0.0, 0.0
        face_width = gear.face_width or 10 * layout.module
        check_sizes(gear, self.tolerance, layout.module, face_width, abs(layout.curve.points).max() + layout.tip)
        polygon = row.polygon(self.tolerance / 2)
        radii = abs(polygon.points)
        self._radii = float(radii.min()) - self.tolerance, float(radii.max())
        base = make_wheel(gear, self._radii[0], face_width, 2 * self.tolerance)
        self.extrusion = Extrusion(polygon, face_width, base, layout.module, self.tolerance)

    @property
    def tolerance(self) -> float:
        return self.spec.gear.mesh_tolerance(self.spec.layout.module)

    @property
    def vertex_count(self) -> int:
        return 2 * len(self.extrusion.polygon.points)

    @property
    def dimensions(self) -> Dimensions:
        spec = self.spec
        return Dimensions(
            face_width=self.extrusion.face_width,
            backlash=spec.gear.backlash,
            teeth=spec.layout.teeth,
            module=spec.layout.module,
            addendum=spec.layout.tip,
            shift=spec.shift,
        )

    @cached_attribute
    def structure(self) -> PlaneOutline:
        own = self.extrusion
        face_width = own.face_width - 2 * max(own.chamfers)
        return PlaneOutline(own.polygon.points, face_width, own.base.inner_radius, REACH * own.module, self.tolerance)

    @property
    def core(self) -> Core:
        own = self.extrusion
        return own.base.core(self._radii[0] - 1.5 * max(own.chamfers), own.face_width / 2)

    def with_bore(self, bore: Bore | None) -> Self:
        return self._with(base=replace(self.extrusion.base, bore=bore))

    @property
    def greatest_chamfer(self) -> float:
        own = self.extrusion
        wall = self._radii[0] - own.base.inner_radius - 2 * self.tolerance
        return 0.0 if len(self._pointed) else min(own.thinnest_tip / 2, wall / 1.5, 0.4 * own.face_width)

    def chamfered(self, below: float, above: float) -> Self:
        return self._with(chamfers=(below, above))

    def _with(self, **changes: Any) -> Self:
        changed = copy(self)
        changed.extrusion = replace(self.extrusion, **changes)
        changed.chamfers = changed.extrusion.chamfers
        vars(changed).pop("structure", None)
        return changed

    @property
    def envelope(self) -> Envelope:
        half = self.extrusion.face_width / 2
        return Envelope(self._radii[1], *self.extrusion.base.span(half), self.extrusion.module)

    def solid(self, fine: bool = False) -> Solid:
        return self.extrusion.solid(FINE_ROWS if fine else 1)

    def faces(self) -> list[Face]:
        outline, half = round_outline(self.row.curves, self.row.repeats, self.tolerance), self.extrusion.face_width / 2
        return wheel_faces(
            chamfered_wall(outline, half, self.extrusion.chamfers, self.tolerance), self.extrusion.base, self.tolerance
        )

    def template(self) -> Template:
        layout, bore, drives = self.spec.layout, self.extrusion.base.bore, self.spec.drives
        stretch = fit_arcs(self.row.curves, layout.pitch, np.exp(1j * tau / layout.repeats))
        # The driver's mark is on its tooth, and the driven gear's is under the gap that takes that tooth.
        height = -layout.module / 4 if drives else layout.root - layout.module / 2
        place = complex(layout.curve.place(np.zeros(1), height)[0])
        meaning = "this tooth goes into the mate's marked gap" if drives else "this gap takes the mate's marked tooth"
        mark = Mark(place, layout.module / 5, meaning)
        return Template(stretch.around(layout.repeats), bore.arcs() if bore else None, marks=(mark,))

    def figures(self) -> dict[str, Any]:
        spec, layout, bore = self.spec, self.spec.layout, self.extrusion.base.bore
        radii = abs(layout.curve.points)
        return {
            "kind": spec.gear.kind,
            "teeth": layout.teeth,
            "module": layout.module,
            "face_width": self.extrusion.face_width,
            "pressure_angle": spec.gear.pressure_angle,
            "shift": spec.shift + 0.0,
            "pitch_length": layout.curve.length,
            "least_pitch_radius": float(radii.min()),
            "greatest_pitch_radius": float(radii.max()),
            "addendum": layout.tip,
            "dedendum": -layout.root,
            "pitch": layout.pitch,
            "tooth_thickness": layout.thickness,
            "backlash": spec.gear.backlash,
            "tolerance": self.tolerance,
        } | (bore.figures() if bore else {})

    def notices(self) -> list[Notice]:
        spec, faults = self.spec, list[Fault]()
        if len(self._undercut):
            message = (
                f"the cutter undercuts the teeth that mesh with {spec.where(*self._undercut)}; "
                f"the pitch curve bends as tightly as {figure(1 / spec.layout.curve.curvatures.max(), 1)} mm. Use "
                "more teeth, a larger pressure angle or a gentler ratio."
            )
            faults.append(("undercut", message))
        if len(self._pointed):
            message = (
                f"the teeth that mesh with {spec.where(*self._pointed)} come to a point and "
                "end there. Use more teeth, or less shift, pressure angle or backlash."
            )
            faults.append(("pointed_tip", message))
        return notices_of(spec.gear.name, faults)
