"""A gear's inspection values for the report, with the warnings about them."""

from math import tan
from typing import Any

from ...cutters.involute import InvoluteTooth
from ...errors import Advice, Code, Fault, Notice, Remedy, figure, notices_of
from ...rating.inspection import Inspection, PinMeasurement
from .cutting import Cut
from .keys import CylindricalBlank


def measure(blank: CylindricalBlank, cut: Cut) -> tuple[dict[str, Any], list[Notice]]:
    if not (blank.side and isinstance(cut, InvoluteTooth)):
        return {}, []
    inspection = Inspection(cut, blank.gear.teeth, blank.helix_angle)
    # Pins and jaws belong on the circle d + 2xm, where x includes the thinning for backlash.
    reach = cut.flank.reach((blank.thickness - blank.pitch / 2) / (2 * tan(blank.transverse_pressure_angle)))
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
    return figures, notices_of(blank.name, faults)


def _pin_fault(pins: PinMeasurement | None, stated: bool) -> tuple[Code, str] | None:
    if pins and pins.touches_root:
        return "pin_touches_root", "rests on the root, not on the flanks"
    if pins is None or pins.misses_involute:
        return "pin_misses_involute", "does not touch the flanks on their involutes"
    if pins.below_tips and stated:
        return "pin_below_tips", "does not stand clear of the tips, so flat anvils cannot reach it"
    return None
