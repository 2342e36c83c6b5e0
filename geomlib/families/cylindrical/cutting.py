"""Cuts each gear's teeth, with the tips and cutters that its mates call for."""

from collections.abc import Sequence
from dataclasses import replace
from math import sin
from typing import Any

from ...design import Pair
from ...errors import Notice
from ...memory import remembered
from ...teeth.cycloid import Cycloid, CycloidTooth
from ...teeth.involute import InvoluteTooth
from ...teeth.rack_cutter import RackCutter, cut_with_rack
from ...teeth.tooth import ToothError
from ..blank import Blank
from .rings import cut_ring
from .spacing import Spacing

Cut = InvoluteTooth | CycloidTooth

# Rather than round a pinion's root less than this, in modules, its ring's tips are shortened.
_LEAST_RADIUS_FOR_RING = 0.2
# What sampling a path and a fillet can feign, in modules.
_GRAZE = 1e-4


def cut_teeth(blanks: dict[str, Blank], pairs: Sequence[Pair]) -> dict[str, tuple[Cut, tuple[Notice, ...]]]:
    # Teeth are made for the distance at which they mesh tightly; a stated one leaves them alone.
    meshes: dict[str, list[Spacing]] = {name: [] for name in blanks}
    for pair in pairs:
        spacing = Spacing.tight(blanks[pair.driver], blanks[pair.driven], pair)
        meshes[pair.driver].append(spacing)
        meshes[pair.driven].append(spacing.swapped())
    tips = {name: blank.tip - _shortening(meshes[name]) for name, blank in blanks.items()}

    cuts: dict[str, tuple[Cut, tuple[Notice, ...]]] = {}
    for name, blank in sorted(blanks.items(), key=lambda each: each[1].side < 0):
        mates = [mesh.second.name for mesh in meshes[name]]
        pinions = tuple(cuts[mate][0] for mate in mates) if blank.side < 0 else ()
        cuts[name] = _cut(blank, tips[name], tuple(meshes[name]), tuple(tips[mate] for mate in mates), pinions)
    return cuts


@remembered(1024)
def _cut(
    blank: Blank, tip: float, meshes: Sequence[Spacing], mate_tips: Sequence[float], pinions: Sequence[Any]
) -> tuple[Cut, tuple[Notice, ...]]:
    """A ring is cut to suit the finished teeth of its `pinions`."""
    try:
        if not blank.is_involute:
            cut, notices = _cut_cycloid(blank, meshes), []
        elif blank.side < 0:
            cut, notices = cut_ring(blank, list(zip(meshes, pinions, strict=True)))
        else:
            cut, notices = cut_with_rack(_rack_cutter(blank, meshes, mate_tips), blank.datum, blank.pitch, tip), []
        if blank.side and blank.gear.teeth < 3:
            raise ToothError("would have too few teeth to close around its axis")
    except ToothError as error:
        raise blank.refusal(error) from None
    return cut, tuple(notices)


def _shortening(meshes: list[Spacing]) -> float:
    """Return (x1 + x2 − y) m: what shifted tips give up to keep the clearance, in the tightest mesh."""
    return max([0.0] + [mesh.first.offset + mesh.second.offset - mesh.spread for mesh in meshes])


def _rack_cutter(blank: Blank, meshes: Sequence[Spacing], mate_tips: Sequence[float]) -> RackCutter:
    """Return the cutter. Unless its tip radius is stated, it is small enough to clear every mate's tips."""
    cutter = blank.rack_cutter
    if "cutter_tip_radius" in blank.gear.stated:
        return cutter
    radius, parallel, tops = cutter.radius, [], []
    for mesh, tip in zip(meshes, mate_tips, strict=True):
        if mesh.crossed:
            # Such a mate lies within the rack that both mesh with.
            radius = min(radius, max(cutter.radius_for((mesh.spread - tip) / sin(blank.transverse_pressure_angle)), 0))
        else:
            parallel.append(mesh)
            tops.append(mesh.second.flank.reach(tip))
    meshes = parallel
    for mesh, top in zip(meshes, tops, strict=True):
        deepest = mesh.reach_sum - top
        needed = cutter.radius_for(deepest)
        serves_ring = needed >= _LEAST_RADIUS_FOR_RING * blank.unit and deepest >= blank.flank.base_reach
        if mesh.second.side >= 0 or serves_ring:
            radius = min(radius, max(needed, 0.0))

    def clears(tried: RackCutter) -> bool:
        fillet, lowest = tried.fillet(blank.datum, blank.pitch), max(tried.flank_end, blank.flank.base_reach)
        for mesh, top in zip(meshes, tops, strict=True):
            path = mesh.tip_path(top if mesh.second.side >= 0 else min(top, mesh.reach_sum - lowest))
            if path.intrusion(fillet) > blank.unit * _GRAZE:
                return False
        return True

    smaller = (replace(cutter, wanted_radius=radius * (1 - step / 20)) for step in range(21))
    return next(filter(clears, smaller), replace(cutter, wanted_radius=radius))


def _cut_cycloid(blank: Blank, meshes: Sequence[Spacing]) -> CycloidTooth:
    upper = meshes[0].second.rolling_radius if meshes else blank.rolling_radius
    depth = max([blank.unit] + [mesh.second.tip for mesh in meshes])
    if blank.thickness <= blank.pitch / 100:
        raise ToothError("would have teeth of no thickness")
    flanks = Cycloid(blank.datum, blank.pitch, blank.thickness, blank.rolling_radius, upper)
    return flanks.cut(blank.tip, min(depth, -blank.root), -blank.root, blank.gear.cutter_tip_radius * blank.unit)
