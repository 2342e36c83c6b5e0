"""From a design to an assembly."""

from dataclasses import replace
from math import tau

import numpy as np

from ..cache import cached
from ..design import Design
from ..design.limits import check_vertices
from ..errors import blaming
from ..families import cut_gears, pair_gears
from ..transforms import inverse
from .automatic_sizes import with_automatic_sizes
from .links import Link, MeshLink, coaxial_links
from .model import Assembly, Mesh, Part
from .phasing import solve_phases
from .placing import place_parts
from .planetary import check_members, check_stage, make_carrier, planets
from .running_shifts import with_running_shifts
from .speeds import solve_laws


def solve(design: Design) -> Assembly:
    """Cut, place and phase every gear, or refuse the design with the reason."""
    with blaming(design.source):
        return replace(_settled(design), design=design)


@cached(8)
def _settled(design: Design) -> Assembly:
    return with_automatic_sizes(design, lambda each: with_running_shifts(each, _solve))


def _solve(design: Design) -> Assembly:
    for stage in design.planetary:
        check_members(design, stage)
    forms = cut_gears(design)
    check_vertices({name: form.vertex_count for name, form in forms.items()})
    pairings = {pair.names: pair_gears(design, pair, forms) for pair in design.all_pairs}
    stages = [(stage, *(pairings[pair.names] for pair in stage.pairs)) for stage in design.planetary]
    for stage, inner, outer in stages:
        check_stage(design, stage, forms, (inner, outer))
        forms[stage.carrier] = make_carrier(design, stage, forms, inner)
    links: list[Link] = [*coaxial_links(design), *map(MeshLink, pairings.values())]

    drivers = [pair.driver for pair in design.pairs]
    drivers += [stage.ring if stage.fixed == "sun" else stage.sun for stage in design.planetary]
    order = [*drivers, *forms]
    input_first = [design.motion.input or order[0], *order]
    laws, speed_notices = solve_laws(design, forms, links, input_first)
    travels = {name: law.rate * tau * design.motion.turns for name, law in laws.items()}
    mounts = place_parts(forms, links, order, travels)
    drivers_at, driven_at = (np.array([mounts[ends[end]] for ends in pairings]).reshape(-1, 4, 4) for end in (0, 1))
    relatives = dict(zip(pairings, inverse(drivers_at) @ driven_at, strict=True))
    phases, phase_notices = solve_phases(design, forms, links, relatives, input_first)

    parts = {
        name: Part(name, name, form, mounts[name], replace(laws[name], start=phases[name]))
        for name, form in forms.items()
    }
    meshes = [Mesh(*pair.names, pairings[pair.names]) for pair in design.pairs]
    for stage, inner, outer in stages:
        parts |= {part.name: part for part in planets(stage, parts[stage.planet], parts[stage.sun], inner)}
        meshes += [Mesh(stage.sun, name, inner) for name in stage.planets]
        meshes += [Mesh(name, stage.ring, outer) for name in stage.planets]
    notices = speed_notices + phase_notices
    for ends, pairing in pairings.items():
        notices += pairing.notices(relatives[ends], (phases[ends[0]], phases[ends[1]]), travels[ends[0]])
    return Assembly(design, input_first[0], parts, tuple(meshes), tuple(notices))
