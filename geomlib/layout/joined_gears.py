"""Gears on one shaft that are made as one solid."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..bodies.blank import Blank
from ..bodies.body import Body
from ..bodies.joining import JoinError, joined
from ..bodies.machining import machined
from ..design import Design
from ..design.model import copy_name
from ..graphs import groups
from ..machine.assembly import Assembly
from ..machine.links import ShaftLink, shaft_links
from ..machine.parts import Part
from ..solids.cores import Core
from ..solids.features import place_of


def _joining_links(design: Design) -> list[ShaftLink]:
    for gear in design.gears.values():
        if gear.joined and gear.on_shaft_of is None and gear.states("joined"):
            raise gear.refuse("joined", "needs on_shaft_of. Name the gear that it is joined to, or remove it.")
    return [link for link in shaft_links(design) if (gear := design.gears.get(link.names[1])) and gear.joined]


def machined_bodies(design: Design, blanks: Mapping[str, Blank]) -> dict[str, Body]:
    covered = dict.fromkeys(blanks, 0.0)
    for link in _joining_links(design):
        for name, other in (link.names, link.names[::-1]):
            if name in blanks and other in blanks:
                covered[name] = max(covered[name], blanks[other].envelope.radius)
    for name, gear in design.gears.items():
        if gear.on_shaft_of in covered:
            covered[gear.on_shaft_of] = max(covered[gear.on_shaft_of], blanks[name].covers)
    return {name: machined(design.gears[name], blank, covered[name]) for name, blank in blanks.items()}


def with_joined_gears(assembly: Assembly) -> Assembly:
    design = assembly.design
    joined_to = dict[str, str]()
    added = dict[str, Part]()
    links = _joining_links(design)
    guests = {link.names[1] for link in links}
    for host, *others in groups(sorted(design.members, key=lambda name: name in guests), links):
        if not others:
            continue
        _check_joinable(assembly, host, others)
        for number in range(design.copies(host)):
            names = [copy_name(name, number) for name in (host, *others)]
            poses = [assembly.seen_from(names[0], name).round(10) for name in names]
            members = ((assembly.parts[name].body, place_of(pose)) for name, pose in zip(names, poses, strict=True))
            try:
                body = joined(tuple(members))
            except JoinError:
                cause = "finds no face to join, as one gear or its hub is no wider than the bore of the next"
                raise design.gears[others[0]].refuse("joined", f"{cause}. Use a wider hub or a smaller bore.") from None
            first = next((part.name for part in added.values() if part.body is body and part.member == host), names[0])
            added[names[0]] = replace(assembly.parts[names[0]], body=body, body_name=first)
            joined_to |= dict.fromkeys(names[1:], names[0])
    return replace(assembly, joined_to=joined_to, added=added) if added else assembly


def _check_joinable(assembly: Assembly, host: str, others: list[str]) -> None:
    design, gear = assembly.design, assembly.design.gears[others[0]]
    if not isinstance(assembly.parts[host].body.blank.core, Core):
        raise gear.refuse("joined", f"cannot join it to {host}, which is hollow. Remove it.")

    def height_of(name: str) -> float:
        room = assembly.parts[name].body.envelope
        return float(assembly.seen_from(host, name)[2, 3]) + (room.low + room.high) / 2

    heights = {name: height_of(name) for name in (host, *others)}
    low, high = min(heights.values()), max(heights.values())
    for name in (member for member in design.members if member not in heights):
        pose = assembly.seen_from(host, name)
        is_hollow = name in design.gears and design.gears[name].side <= 0
        if np.hypot(*pose[:2, 3]) < 1e-6 and low < height_of(name) < high and not is_hollow:
            raise gear.refuse(
                "joined", f"cannot join it to {host}, as {name} stands between them. Remove it, or join that too."
            )
    for name, height in heights.items():
        screws = assembly.parts[name].body.set_screws
        if screws and screws.nut in ("hex", "square") and height != (high if screws.height > 0 else low):
            way_out = "Put the hub on the other side, or use an insert."
            raise design.gears[name].refuse("set_screw", f"has its nut's slot under a joined gear. {way_out}")
