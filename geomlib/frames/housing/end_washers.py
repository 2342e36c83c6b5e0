"""A washer that is screwed to the free end of a shaft, where no retainer has room.

An open frame turns a head on the shaft there. But a gear with a flat gets past neither that nor a round journal.
"""

from dataclasses import replace

from ...errors import figure
from ...hardware.screws import COUNTERSUNK_HEADS, SCREWS, Screw, screw_for
from ...machine.fastenings import Fastening
from ...machine.hardware import Hardware, bought, made, screw_length, slab
from ...machine.parts import STEEL, Item, Supply
from ...solids.cores import Step
from ...solids.features import Prism, Revolution, disc, moved
from ..shafts import ShaftPlan
from ..site import FrameSite, upright

# In mm: the least steel between the thread and the flat, and the play round the screw's head.
_BESIDE_THREAD, _PLAY = 0.25, 0.01
# In diameters of the screw, how far it goes into the shaft.
_THREAD = 1.5


def end_screw(shaft: ShaftPlan, room: Step) -> Screw | None:
    """Return the largest that suits. A head that is deeper than the washer must not break out through the flat."""
    flat, usual = shaft.sections.ends.inner_radius, screw_for(shaft.tail)
    fitting = [
        screw
        for screw in SCREWS.values()
        if screw.diameter <= usual.diameter
        if screw.diameter / 2 + _BESIDE_THREAD <= flat
        if COUNTERSUNK_HEADS[screw.diameter] / 2 - (room.high - room.low) <= flat
    ]
    return fitting[-1] if fitting else None


def take_off_head(shaft: ShaftPlan) -> Step:
    """End the shaft where its head starts, and return the room that this leaves."""
    head, side = shaft.head, -shaft.overhung_from
    assert head
    shaft.head = None
    shaft.ends[side > 0] = head.end(-side)
    return head


def add_end_washer(site: FrameSite, shaft: ShaftPlan, room: Step) -> None:
    """The shaft has its rod, which is drilled here. Each part's z = 0 is the washer's outer face."""
    screw = end_screw(shaft, room)
    assert shaft.rod and screw
    side, thickness = -shaft.overhung_from, room.high - room.low
    length = screw_length(screw, thickness + _THREAD * screw.diameter)
    assert length
    pose = upright(0j, room.end(side), side)
    depth = length + screw.diameter / 2
    cuts = _cone(screw, _PLAY, adds=False), Prism(disc(screw.tapping_hole / 2), -depth, 1.0)

    rod = site.added[shaft.rod]
    assert rod.item
    end = "upper" if side > 0 else "lower"
    thread = f"{screw.name} × {figure(depth - thickness, 0)}"
    note = f"its {end} end tapped {thread} and countersunk"
    shaft.shape = shaft.shape and replace(shaft.shape, tapped_end=(side, thread))
    site.added[rod.name] = replace(
        rod,
        body=rod.body.having(moved(cut, pose) for cut in cuts),
        item=Item(f"{rod.item.description}, {note}", Supply.MACHINED),
    )

    clearance = Prism(disc(screw.diameter / 2 + 0.1), -thickness - 1, 1.0)
    description = f"End washer, Ø{figure(2 * room.radius, 1)} × {figure(thickness, 2)}, countersunk for {screw.name}"
    body = made([slab(disc(room.radius), -thickness, 0.0), cuts[0], clearance], description).body
    washer = Hardware(body, Item(description, Supply.MACHINED), STEEL)
    name = site.add("end_washer", washer, pose, shaft.lead.name, shaft.lead)
    shaft.stops = [
        replace(stop, name=name) if (stop.low, stop.high) == (room.low, room.high) else stop for stop in shaft.stops
    ]

    features = _cone(screw, 0.0, adds=True), slab(disc(screw.tapping_hole / 2), -length, -screw.diameter / 4)
    part = bought(features, f"Countersunk screw {screw.name} × {figure(length)}, DIN 965")
    site.fastenings[site.add("end_screw", part, pose, shaft.lead.name, shaft.lead)] = Fastening(threads=(rod.name,))


def _cone(screw: Screw, play: float, adds: bool) -> Revolution:
    """Return the head, whose middle is its recess, or with some `play` the countersink for it."""
    outer, inner = COUNTERSUNK_HEADS[screw.diameter] / 2 + play, screw.tapping_hole / 3
    return Revolution((complex(inner, inner - outer), complex(outer + play, play), complex(inner, play)), adds)
