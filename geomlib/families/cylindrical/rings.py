"""Chooses a ring gear's pinion cutter, and keeps its tips on the involutes of its mates."""

from collections.abc import Iterator
from math import pi

from ...curves.tooth import ToothError
from ...cutters.involute import InvoluteTooth
from ...cutters.pinion_cutter import PinionCutter, TipCircles, cut_with_pinion
from ...errors import Notice, figure
from .keys import CylindricalBlank
from .spacing import Spacing

Pinions = list[tuple[Spacing, InvoluteTooth]]

_FEWEST_CUTTER_TEETH = 5


def cut_ring(blank: CylindricalBlank, pinions: Pinions) -> tuple[InvoluteTooth, list[Notice]]:
    flank = blank.flank
    limits = [(flank.reach(blank.tip), "its base circle")]
    limits += [
        (mesh.reach_sum - max(cut.cleared, cut.flank.base_reach), f"the end of {mesh.second.name}'s involute")
        for mesh, cut in pinions
    ]
    deepest = min(
        (mesh.reach_sum - cut.top for mesh, cut in pinions), default=flank.reach(blank.middle - blank.working_dedendum)
    )
    cutter = _choose_cutter(blank, pinions, min(limits)[0], deepest)
    top, limit = min([*limits, (cutter.highest_reach + blank.unit * 1e-9, "the end of its cutter's involute")])
    wanted = blank.gear.cutter_tip_radius * blank.unit
    rounding = cutter.rounding(wanted, blank.pitch * 10 if "cutter_tip_radius" in blank.gear.stated else deepest)
    cut = cut_with_pinion(cutter, rounding, flank.height(top))

    notices = []
    if blank.tip - flank.height(top) > blank.tolerance:
        full, shortened = (figure(-2 * (blank.radius + height)) for height in (blank.tip, flank.height(top)))
        notices.append(
            Notice(
                "involute_interference",
                f"{blank.name}: tips at Ø{full} would reach past {limit}, so they end at Ø{shortened}. For full "
                "teeth, raise the pressure angle or the tooth counts, or shift the pinion up and the ring down.",
            )
        )
    if _trims(cutter, blank, top):
        notices.append(
            Notice(
                "cutter_interference",
                f"{blank.name}: a pinion cutter of {cutter.teeth} teeth would clip these tips as it leaves a gap. "
                "Use fewer shaper_teeth, or cut the ring by wire or broach.",
            )
        )
    return cut, notices


def _choose_cutter(blank: CylindricalBlank, pinions: Pinions, top: float, deepest: float) -> PinionCutter:
    """Return the stated cutter, or the largest up to the mate that cuts the whole flank and spares the tips."""
    gear = blank.gear
    if gear.shaper_teeth is not None:
        if gear.shaper_teeth >= gear.teeth:
            raise gear.refuse("shaper_teeth", f"does not fit inside the ring. Use fewer than {gear.teeth}.")
        return PinionCutter(blank.flank, gear.teeth, gear.shaper_teeth, blank.pitch / 2 + gear.backlash, blank.root)
    cutters = _cutters(blank, pinions)
    first = next(cutters)
    for cutter in (first, *cutters):
        try:
            if cutter.highest_reach + blank.tolerance < top:
                break
            if cutter.flank_end(0.0) <= deepest and not _trims(cutter, blank, top):
                return cutter
        except ToothError:
            break
    return first


def _cutters(blank: CylindricalBlank, pinions: Pinions) -> Iterator[PinionCutter]:
    """Yield the largest mate with longer teeth, then ever smaller cutters that roll on the reference circle."""
    flank, teeth = blank.flank, blank.gear.teeth
    if pinions:
        mate = max((mesh.second for mesh, _ in pinions), key=lambda each: each.gear.teeth)
        yield PinionCutter(flank, teeth, mate.gear.teeth, mate.nominal_thickness + blank.gear.backlash, blank.root)
        most = mate.gear.teeth - 1
    else:
        most = max(min(teeth - 8, max(teeth // 2, 40)), teeth // 2, 1)
    for count in range(most, max(min(most, _FEWEST_CUTTER_TEETH), most - 30) - 1, -1):
        yield PinionCutter(flank, teeth, count, blank.pitch - blank.thickness, blank.root)


def _trims(cutter: PinionCutter, blank: CylindricalBlank, top: float) -> bool:
    flank, teeth = blank.flank, blank.gear.teeth
    gap_angle = pi / teeth + flank.along(top) / blank.radius
    ring_radius = -blank.radius - flank.height(top)
    tips = TipCircles(
        cutter.tip_radius, cutter.tip_angle, ring_radius, gap_angle, cutter.distance, cutter.teeth / teeth
    )
    return tips.trochoid_interference
