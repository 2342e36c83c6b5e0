"""The room that links leave at the ends of a frame's shafts, for the retainers that will come there."""

from collections.abc import Iterator

from ...design.keys import NONE
from ...hardware.bearings import BEARING_BORES
from ...hardware.retainers import Collar, retainer_choices
from ...kinematics.swept_volumes import SweptVolume
from ...machine.assembly import Assembly

# In mm: beside a circlip, for a washer under it and for the end of its shaft.
_BESIDE_CIRCLIP = 1.5


def retainer_rooms(assembly: Assembly) -> Iterator[SweptVolume]:
    """A room belongs to the last gear on that end. One that grips its shaft with a set screw needs none."""
    design = assembly.design
    if not design.frame:
        return
    for line in {line.lead: line for line in assembly.shaft_lines.values()}.values():
        lead = assembly.parts[line.lead]
        bores = [bore for name in line.members if (bore := design.members[name].bore_diameter)]
        journal = max((size for size in BEARING_BORES if size <= min(bores, default=0.0)), default=0.0)
        has_motor = design.frame.motor != NONE and assembly.input in line.members
        choices = retainer_choices(journal, has_lathe=design.making.process == NONE and not has_motor)
        if lead.parent or not choices:
            continue
        if isinstance(retainer := choices[0], Collar):
            radius, length = retainer.outside / 2, retainer.width
        else:
            radius, length = retainer.groove / 2 + retainer.lug, retainer.groove_width + _BESIDE_CIRCLIP
        lowest, highest = line.stations[0], max(line.stations, key=lambda station: station.high)
        for station, low in ((lowest, lowest.low - length), (highest, highest.high)):
            if not assembly.parts[station.part].body.set_screws:
                yield SweptVolume(station.part, lead.mount, low, low + length, radius)
