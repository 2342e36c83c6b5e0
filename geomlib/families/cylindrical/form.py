"""One finished gear: its solid, its dimensions and its warnings."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import cos, degrees, hypot, inf, pi, sin, tan
from typing import Any

from ...arrays import Floats
from ...brep.boundary import Face
from ...brep.outlines import rack_outline, wheel_outline
from ...brep.swept import bar_faces, ring_faces, toothed_wall, wheel_faces
from ...collision.transverse.distance import TransverseSections
from ...curves.datum import Datum
from ...curves.relief import LeadRelief, ProfileRelief
from ...curves.sampling import sample_tooth
from ...curves.template import Template
from ...curves.tooth import Role, Tooth
from ...cutters.involute import InvoluteTooth
from ...cutters.rack_cutter import cut_with_rack
from ...errors import Fault, Notice, notices_of
from ...rating.geometry import Member
from ...rating.lewis import Beam, form_factor
from ...solids.bodies import Bar, Ring, Wheel
from ...solids.contours import Bore
from ...solids.cores import Backing, Core
from ...solids.solid import Repeat, Solid
from ...solids.toothing import Toothing
from ...transforms import spin, translation
from ..common.protocol import FINE_ROWS, Envelope
from ..common.remedies import undercut_advice
from .body import Body
from .cutting import Cut
from .keys import CylindricalBlank
from .measuring import measure
from .modifications import lead_relief, modification_figures
from .templates import make_template


@dataclass(frozen=True, eq=False)
class CylindricalGear:
    blank: CylindricalBlank
    cut: Cut
    body: Body
    heading: float | None
    cutting_notices: tuple[Notice, ...]
    chamfers: tuple[float, float] = field(default=(0.0, 0.0), kw_only=True)
    relief: ProfileRelief | None = field(default=None, kw_only=True)
    # The tooth as it is finished, where `cut` has it before any modification.
    tooth: Tooth = field(init=False)
    lead: LeadRelief | None = field(init=False)

    def __post_init__(self) -> None:
        cut = self.cut
        tooth = cut.relieved(self.relief) if self.relief and isinstance(cut, InvoluteTooth) else cut.tooth
        vars(self).update(tooth=tooth, lead=lead_relief(self.blank, cut, tooth))

    @property
    def tolerance(self) -> float:
        return self.blank.tolerance

    @cached_property
    def toothing(self) -> Toothing:
        """Half the tolerance goes to the profile, which leaves the rest for twist and for rounding."""
        blank = self.blank
        profile = sample_tooth(self.tooth, blank.tolerance / 2)
        lean = tan(blank.helix_angle)
        sweep = blank.face_width, lean, blank.herringbone
        return Toothing(profile, blank.gear.teeth, *sweep, blank.tolerance, chamfers=self.chamfers, lead=self.lead)

    @property
    def structure(self) -> TransverseSections:
        """Chamfered teeth lie within the whole ones, so what those keep clear of is clear."""
        body, radius, deepest = self.body, self.blank.radius, max(self.chamfers)
        if isinstance(body, Wheel):
            backing = body.inner_radius - radius
        else:
            backing = -radius - body.radius if isinstance(body, Ring) else -body.depth
        if deepest and not self.toothing.lean:
            return TransverseSections(
                replace(self.toothing, face_width=self.blank.face_width - 2 * deepest), backing, True
            )
        return TransverseSections(self.toothing, backing, bool(deepest))

    @property
    def repeat(self) -> Repeat | None:
        bore = self.body.bore if isinstance(self.body, Wheel) else None
        return Repeat.around(self.blank.gear.teeth, bore) if self.blank.side else None

    @property
    def vertex_count(self) -> int:
        return self.toothing.vertex_count

    def solid(self, fine: bool = False) -> Solid:
        if not fine:
            return self.body.solid(self.toothing)
        chords = 1 if any(self.chamfers) else FINE_ROWS // (2 if self.relief else 1)
        profile = sample_tooth(self.tooth, self.tolerance / 2, chords)
        return self.body.solid(replace(self.toothing, profile=profile, rows=FINE_ROWS))

    def faces(self) -> list[Face]:
        body, tooth, toothing = self.body, self.tooth, self.toothing
        if isinstance(body, Bar):
            outline = rack_outline(tooth, toothing.count, body.depth, self.tolerance)
            return bar_faces(toothed_wall(outline, toothing, plain=3))
        teeth = toothed_wall(wheel_outline(tooth, toothing.count, self.tolerance), toothing)
        return ring_faces(teeth, body.radius) if isinstance(body, Ring) else wheel_faces(teeth, body, self.tolerance)

    @property
    def core(self) -> Core | Backing:
        blank, body, half = self.blank, self.body, self.blank.face_width / 2
        root = blank.radius + self.cut.tooth.root - _reach(self.toothing) * max(self.chamfers)
        if isinstance(body, Wheel):
            return body.core(root, half)
        if isinstance(body, Ring):
            return Backing(-root, body.radius, -half, half)
        return Backing(
            root, -body.depth, -half, half, blank.gear.teeth * blank.pitch, 2 * half * abs(self.toothing.lean)
        )

    def with_bore(self, bore: Bore | None) -> "CylindricalGear":
        return self._with(body=replace(self.body, bore=bore)) if isinstance(self.body, Wheel) else self

    @property
    def greatest_chamfer(self) -> float:
        profile = self.toothing.at(self.blank.face_width / 2).profile
        side = profile.points[: (profile.crown + 1) // 2]
        wall = self.cut.tooth.root - self.structure.backing - 2 * self.tolerance
        # A ring's tip, or a large gear's, has a vertex in its middle.
        widths = -side.imag[profile.roles[: len(side)] != Role.TIP]
        return min(
            self._tip_land(self.blank.face_width / 2) / 2,
            float(widths.min()),
            wall / _reach(self.toothing),
            0.4 * self.blank.face_width,
        )

    def _tip_land(self, z: float) -> float:
        tooth, lead = self.tooth, self.lead
        lost = 2 * float(lead.at(z) * lead.thinning(tooth.tip)) if lead else 0.0
        return tooth.tip_land - lost * tooth.datum.stretch(tooth.tip)

    def chamfered(self, below: float, above: float) -> "CylindricalGear":
        return self._with(chamfers=(below, above))

    def lengthened(self, extra: float) -> "tuple[CylindricalGear, Floats] | None":
        blank, body = self.blank, self.body
        if blank.herringbone or self.lead or not isinstance(body, Wheel):
            return None
        turn = extra / 2 * self.toothing.lean / blank.radius
        steps = tuple(
            replace(step, low=step.low + min(extra, 0) - extra / 2, high=step.high + max(extra, 0) - extra / 2)
            for step in body.steps
        )
        longer = replace(blank, gear=replace(blank.gear, face_width=blank.face_width + abs(extra)))
        body = Wheel(steps, body.bore and replace(body.bore, key_angle=body.bore.key_angle - turn))
        return replace(self, blank=longer, body=body), translation(z=extra / 2) @ spin(turn)

    def _with(self, **changes: Any) -> "CylindricalGear":
        """Return it changed, with the profile that it has already sampled."""
        changed = replace(self, **changes)
        vars(changed)["toothing"] = replace(self.toothing, chamfers=changed.chamfers)
        return changed

    def template(self) -> Template | None:
        return (
            None if self.blank.helix_angle or self.lead else make_template(self.tooth, self.blank.gear.teeth, self.body)
        )

    @property
    def envelope(self) -> Envelope:
        blank, body, half = self.blank, self.body, self.blank.face_width / 2
        if isinstance(body, Wheel):
            return Envelope(blank.radius + self.cut.tooth.tip, *body.span(half), blank.unit)
        if isinstance(body, Ring):
            return Envelope(body.radius, -half, half, blank.unit)
        reach = blank.gear.teeth * blank.pitch / 2 + half * abs(tan(blank.helix_angle))
        return Envelope(hypot(reach, body.depth), -half, half, blank.unit)

    @cached_property
    def _normal_tooth(self) -> tuple[InvoluteTooth, float] | None:
        """The tooth of the spur gear with its normal section's curvature. A ring's is its own, to be squeezed."""
        blank, cut, squeeze = self.blank, self.cut, cos(self.blank.helix_angle)
        if not isinstance(cut, InvoluteTooth) or cut.pointed:
            return None
        if blank.side < 0 or not blank.helix_angle:
            return cut, squeeze
        cutter = replace(blank.rack_cutter, helix_angle=0.0, wanted_radius=cut.cutter_tip_radius)
        virtual = cut_with_rack(cutter, Datum(blank.datum.curvature * squeeze**2), pi * blank.module, cut.tooth.tip)
        return None if virtual.pointed else (virtual, 1.0)

    @cached_property
    def beam(self) -> Beam | None:
        """No parabola fits into a pointed tooth."""
        if not (normal := self._normal_tooth):
            return None
        blank, factor = self.blank, form_factor(normal[0].tooth, self.blank.module, normal[1])
        teeth = blank.side * blank.gear.teeth / cos(blank.helix_angle) ** 3 or inf
        return Beam(blank.module, blank.pressure_angle, blank.face_width, teeth, factor)

    @cached_property
    def member(self) -> Member | None:
        blank, cut, gear, body = self.blank, self.cut, self.blank.gear, self.body
        if not (isinstance(cut, InvoluteTooth) and (normal := self._normal_tooth)):
            return None
        root = blank.radius + cut.tooth.root
        if isinstance(body, Wheel):
            rim = root - (body.bore.outer_radius if body.bore else 0.0)
            rim = min(rim, gear.rim.thickness if gear.rim else 3 * blank.unit if gear.spokes else inf)
        else:
            rim = root + (body.radius if isinstance(body, Ring) else body.depth)
        sizes = blank.module, blank.pressure_angle, abs(blank.helix_angle), blank.face_width, blank.helices
        rack = blank.offset / blank.module, (blank.offset - cut.tooth.root) / blank.module
        behind = rim, 2 * max(root - rim, 0.0), gear.rim.web if gear.rim else None
        return Member(gear, *sizes, *rack, cut, *normal, *behind, self.relief, self.lead)

    @property
    def straight_depth(self) -> float:
        """How far under the reference curve the cutter's straight flank reached."""
        cut = self.cut
        return -cut.cleared * sin(cut.flank.pressure_angle) if isinstance(cut, InvoluteTooth) else 0.0

    def diameter(self, height: float) -> float:
        return 2 * abs(self.blank.radius + height)

    @property
    def settled_keys(self) -> dict[str, float]:
        """Its figures of these names take each other in."""
        return {key: getattr(self.blank, key) for key in ("shift", "thicken", "rack_deviation")}

    def figures(self) -> dict[str, Any]:
        blank, cut, tooth, squeeze = self.blank, self.cut, self.cut.tooth, cos(self.blank.helix_angle)
        figures: dict[str, Any] = {
            "kind": blank.gear.kind,
            "profile": blank.gear.profile,
            "internal": blank.gear.internal,
            "teeth": blank.gear.teeth,
            "module": blank.module,
            "face_width": blank.face_width,
        }
        if isinstance(cut, InvoluteTooth):
            figures["pressure_angle"] = degrees(blank.pressure_angle)
            figures["shift"] = blank.offset / blank.unit
            figures["rack_deviation"] = (blank.middle - blank.offset) / blank.unit
            figures["cutter_tip_radius"] = cut.cutter_tip_radius / blank.unit
            figures |= {"thicken": blank.thicken} if blank.thicken else {}
            figures |= {"shaper_teeth": cut.shaper_teeth} if cut.shaper_teeth else {}
        else:
            figures["rolling_diameter"] = 2 * blank.rolling_radius
            figures["cutter_tip_radius"] = cut.fillet_radius / blank.unit
        if blank.helix_angle:
            figures |= self._helix_figures()
        if blank.side:
            figures["pitch_diameter"] = self.diameter(0.0)
            figures["tip_diameter"] = self.diameter(tooth.tip)
            figures["root_diameter"] = self.diameter(tooth.root)
        if blank.side and isinstance(cut, InvoluteTooth):
            figures["base_diameter"] = self.diameter(0.0) * cos(blank.transverse_pressure_angle)
            figures["form_diameter"] = self.diameter(cut.flank.height(cut.form))
        figures |= {
            "addendum": tooth.tip,
            "dedendum": -tooth.root,
            "pitch": blank.pitch * squeeze,
            "tooth_thickness": blank.thickness * squeeze,
            "tip_thickness": self._tip_thickness,
            "backlash": blank.gear.backlash,
            "tolerance": blank.tolerance,
        }
        figures |= modification_figures(self.cut, self.relief, self.lead)
        return figures | self._body_figures() | measure(blank, cut, self.relief)[0]

    @property
    def _tip_thickness(self) -> float:
        """In the section normal to the tooth at its tip."""
        tooth = self.tooth
        return tooth.tip_land / hypot(1, tan(self.blank.helix_angle) * tooth.datum.stretch(tooth.tip))

    def _helix_figures(self) -> dict[str, float]:
        blank = self.blank
        figures = {"helix_angle": degrees(blank.helix_angle), "transverse_module": blank.transverse_module}
        if blank.is_involute:
            figures["transverse_pressure_angle"] = degrees(blank.transverse_pressure_angle)
        if blank.side:
            figures["lead"] = pi * self.diameter(0.0) / abs(tan(blank.helix_angle))
        return figures

    def _body_figures(self) -> dict[str, Any]:
        blank, body = self.blank, self.body
        if isinstance(body, Bar):
            return {"length": blank.gear.teeth * blank.pitch, "pitch_height": body.depth}
        if isinstance(body, Ring):
            return {"outside_diameter": 2 * body.radius}
        return body.bore.figures() if body.bore else {}

    def notices(self) -> list[Notice]:
        own = notices_of(self.blank.name, self._faults())
        return [*own, *self.cutting_notices, *measure(self.blank, self.cut, self.relief)[1]]

    def _faults(self) -> Iterator[Fault]:
        blank, cut, tooth = self.blank, self.cut, self.cut.tooth
        if isinstance(cut, InvoluteTooth) and cut.undercut:
            advice = undercut_advice(blank.gear, blank.shift_without_undercut(cut.cleared))
            yield "undercut", "the cutter undercuts the flanks.", advice
        remedy = "shift, pressure angle or thinning" if blank.is_involute else "thinning, or a larger rolling circle"
        yield from blank.tip_faults(tooth.tip, self._tip_thickness, cut.pointed, f"lower tips, or less {remedy}")
        yield from blank.shallow_faults(tooth.root)
        if blank.gear.kind in ("helical", "herringbone") and not blank.helix_angle:
            yield "no_helix", "neither it nor a mate has a helix_angle, so its teeth are straight. Give one."


def _reach(toothing: Toothing) -> float:
    """Return how many times its size a chamfer goes under the roots: more than once where they come to a point."""
    profile = toothing.profile
    if len(profile.points) >= profile.crown or not profile.corners[0]:
        return 1.0
    rise = profile.datum.point(0.0, profile.points[1] - profile.points[0])
    return max(float(abs(rise) / max(abs(rise.imag), 1e-9)), 1.0) * 1.2
