"""A gear's inspection values for the report, with the warnings about them."""

from dataclasses import replace
from math import cos, tan
from typing import Any

from ...curves.relief import ProfileRelief
from ...cutters.involute import InvoluteTooth
from ...errors import Advice, Code, Fault, Notice, Remedy, figure, notices_of
from ...rating.accuracy import beyond_tolerances, flank_tolerances
from ...rating.inspection import Inspection, PinMeasurement
from .cutting import Cut
from .keys import CylindricalBlank


def measure(blank: CylindricalBlank, cut: Cut, relief: ProfileRelief | None) -> tuple[dict[str, Any], list[Notice]]:
    if not (blank.side and isinstance(cut, InvoluteTooth)):
        return {}, []
    # Pins and jaws must keep off a tip relief.
    cut = replace(cut, top=relief.start) if relief else cut
    inspection = Inspection(cut, blank.gear.teeth, blank.helix_angle)
    # Pins and jaws belong on the circle d + 2xm, where x includes the thinning for backlash.
    reach = cut.flank.reach((blank.thickness - blank.pitch / 2) / (2 * tan(blank.transverse_pressure_angle)))
    reach = min(reach, cut.top - (cut.top - cut.form) / 50) if relief else reach
    if not cut.form < reach < cut.top:
        reach = (cut.form + cut.top) / 2
    figures: dict[str, Any] = {}
    faults: list[Fault] = []

    if ideal := inspection.pin_touching_at(reach):
        figures["ideal_pin_diameter"] = ideal
    if pin := blank.gear.pin_diameter or ideal:
        pins = inspection.over_pins(pin)
        if pins:
            figures |= {"pin_diameter": pin, "over_pins": pins.distance}
        if fault := _pin_fault(pins, stated=blank.gear.pin_diameter is not None):
            sizes = [round(ideal, 4)] if ideal and pin != ideal else []
            way = tuple(
                Remedy.of(f"pin_diameter = {figure(each)}", "pin_diameter", each, blank.gear.place) for each in sizes
            )
            faults.append(
                (fault[0], f"a pin of Ø{figure(pin)} {fault[1]}.", Advice((way,), "Use another pin_diameter."))
            )

    if blank.side > 0 and (span := inspection.span(reach)):
        face = blank.face_width / (2 if blank.herringbone else 1)
        if inspection.face_for_span(span[0]) <= face:
            figures |= {"span": span[0], "span_teeth": span[1]}
    figures |= _limits(blank, inspection, figures)
    if (limits := blank.thinning_limits) and not limits[0] - 1e-9 <= blank.gear.backlash <= limits[1] + 1e-9:
        message = f"{blank.gear.quote('backlash')} is not within its thickness_fit, {' to '.join(map(figure, limits))}"
        faults.append(("outside_fit", f"{message}, so the model is not the gear that is drawn. Remove the backlash."))
    if blank.gear.accuracy:
        sizes = blank.module, 2 * abs(blank.radius), blank.face_width / blank.helices
        figures |= {"accuracy": blank.gear.accuracy, "flank_tolerances": flank_tolerances(blank.gear.accuracy, *sizes)}
        if message := beyond_tolerances(*sizes):
            faults.append(("out_of_range", message))
    return figures, notices_of(blank.name, faults)


def _limits(blank: CylindricalBlank, inspection: Inspection, figures: dict[str, Any]) -> dict[str, Any]:
    """Return the least and the greatest of each measurement within the thickness fit."""
    if not (limits := blank.thinning_limits):
        return {}
    cut, thicknesses = inspection.cut, [blank.nominal_thickness - each for each in limits[::-1]]
    ends = [replace(inspection, cut=replace(cut, flank=replace(cut.flank, thickness=each))) for each in thicknesses]
    found = {"thickness_fit": blank.gear.thickness_fit}
    found |= {"tooth_thickness_limits": [each * cos(blank.helix_angle) for each in thicknesses]}
    if "span" in figures:
        found |= {"span_limits": [each.span_over(figures["span_teeth"]) for each in ends]}
    if "over_pins" in figures and all(pins := [each.over_pins(figures["pin_diameter"]) for each in ends]):
        found |= {"over_pins_limits": sorted(each.distance for each in pins if each)}
    return found


def _pin_fault(pins: PinMeasurement | None, stated: bool) -> tuple[Code, str] | None:
    if pins and pins.touches_root:
        return "pin_touches_root", "rests on the root, not on the flanks"
    if pins is None or pins.misses_involute:
        return "pin_misses_involute", "does not touch the flanks on their involutes"
    if pins.below_tips and stated:
        return "pin_below_tips", "does not stand clear of the tips, so flat anvils cannot reach it"
    return None
