"""The base and the cover as bodies. Each is the whole housing, less all that lies beyond the split."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from math import pi

import numpy as np

from ...curves.arcs import Arcs
from ...curves.hulls import hull_of
from ...errors import figure
from ...machine.hardware import Hardware, made, slab
from ...solids.features import Feature, Prism, disc, hole, moved
from ...transforms import translation
from ..shafts import relief_radius
from .blocks import Block, Rectangle, level_frame
from .bolting import pad_of
from .bosses import OVERSIZE, WEB, Boss
from .caps import hole_depth
from .proportions import to_edge
from .shell import HousingShell

# Flanges and bosses shed this share of the heat that as much wall would.
_FIN = 0.5


def base_of(shell: HousingShell, oil_litres: float) -> Hardware:
    sizes = shell.sizes
    features = [*_half(shell, -1), *_feet(shell), *shell.base_features]
    pattern = shell.foot_holes[-1] - shell.foot_holes[0]
    spacing = f"{figure(pattern.real, 1)} × {figure(pattern.imag, 1)}"
    notes = (
        f"Housing base, wall {figure(sizes.wall)}",
        f"{figure(-shell.soles, 1)} from its feet to the split",
        f"with {sizes.foot_bolts} holes for {sizes.foot_bolt.name} on {spacing}",
        f"for {figure(float(f'{oil_litres:.2g}'))} l of oil",
    )
    description = ", ".join(notes)
    return made(features, description)._replace(material=sizes.material)


def cover_of(shell: HousingShell) -> Hardware:
    description = f"Housing cover, wall {figure(shell.sizes.wall)}"
    if not shell.sizes.is_printed:
        description += ", to be bored together with its base"
    return made([*_half(shell, 1), *shell.cover_features], description)._replace(material=shell.sizes.material)


def _half(shell: HousingShell, sense: int) -> Iterator[Feature]:
    """Yield the features of the half above the split, or with −1 of that below."""
    sizes, interior = shell.sizes, shell.interior
    yield interior.prism(sizes.wall, adds=True)
    yield slab(_rounded(shell.flange, to_edge(sizes.flange_bolt)), -sizes.base_flange, sizes.cover_flange)
    yield interior.prism()
    for boss in shell.bosses:
        if sense * boss.height > -boss.radius:
            yield from (moved(feature, boss.frame) for feature in _boss(shell, boss, sense))
        if boss.is_split:
            pad = pad_of(shell, boss)
            outline = Rectangle(complex(pad.start, -pad.half_width), complex(pad.end, pad.half_width))
            yield slab(_rounded(outline, WEB).placed(pad.way, pad.point), pad.low, pad.high)
            yield from _rib(shell, boss, sense)
    yield from _bridges(shell)
    reach = max(abs(boss.point) + abs(boss.face) + 3 * boss.radius for boss in shell.bosses) + abs(shell.feet.size)
    depth = abs(shell.soles) + interior.summit.imag + reach
    corner = reach * (1 + 1j)
    low, high = sorted((0.0, -sense * depth))
    yield Prism(Arcs.box(-corner, corner), low, high)


def _bridges(shell: HousingShell) -> Iterator[Prism]:
    """Fill the slots between pads that are too narrow to cast."""
    for one, other in combinations([boss for boss in shell.bosses if boss.is_split], 2):
        own, far = pad_of(shell, one), pad_of(shell, other)
        offset = one.offset_of(other).real
        if one.is_beside(other) and -2 * WEB < abs(offset) - own.half_width - far.half_width < 2 * shell.sizes.wall:
            end = min(own.end, far.end + one.lead_of(other))
            outline = Arcs.box(complex(own.start, min(offset, 0.0)), complex(end, max(offset, 0.0)))
            yield slab(outline.placed(own.way, own.point), own.low, own.high)


def _rounded(outline: Rectangle, radius: float) -> Arcs:
    return hull_of([(corner, radius) for corner in outline.grown(-radius, -radius).corners])


def _boss(shell: HousingShell, boss: Boss, sense: int) -> Iterator[Prism]:
    """Yield its features in its own frame."""
    yield slab(disc(boss.radius + OVERSIZE), boss.start + shell.sizes.wall / 2, boss.face)
    if boss.shoulders:
        yield Prism(disc(relief_radius(boss.bearing)), boss.start - 1, boss.face + 1)
    ends = [boss.start - 1, *(end for shoulder in boss.shoulders for end in shoulder), boss.face + 1]
    for low, high in list(pairwise(ends))[::2]:
        if high > boss.start:
            yield hole(boss.bore_radius, 0j, low, high, outlined=False)
    bottom = boss.face - hole_depth(boss, shell.sizes)
    for place in boss.screws:
        if sense * (boss.height + place.imag) > 0:
            yield hole(boss.screw.tapping_hole / 2, place, bottom, boss.face + 1, outlined=False)


def _rib(shell: HousingShell, boss: Boss, sense: int) -> Iterator[Prism]:
    """Yield one from the boss up or down the wall, if that goes on far enough and nothing is in the way."""
    sizes = shell.sizes
    root = shell.interior.plan.exits(boss.point, boss.way, 0.0)[0] + sizes.wall / 2
    end = boss.face - 2 * WEB
    if sense > 0:
        height = 0.0 if boss.is_crosswise else shell.interior.roof_over(boss.point.real) - sizes.wall
        tip = root + sizes.wall / 4
    elif boss.is_crosswise:
        height = -shell.interior.floor - shell.interior.fillet
        tip = root + sizes.wall / 4
    else:
        height = -shell.soles - sizes.foot + WEB
        tip = min(end, shell.feet.exits(boss.point, boss.way, 0.0)[0] - WEB)
    obstacles = [*shell.taken, *(other.block(other.start) for other in shell.bosses if other is not boss)]
    obstacles += [Block.column(place, to_edge(sizes.foot_bolt), shell.soles, 0.0) for place in shell.foot_holes]
    # A rib that would meet a plug stops short of it.
    while height >= boss.radius + sizes.wall:
        low, high = sorted((sense * boss.radius, sense * height))
        if Block(boss.point, boss.way, root, end, sizes.rib / 2, low, high).is_clear_of(obstacles):
            start = (boss.bore_radius + boss.radius) / 2
            corners = [(root, start), (end, start), (end, boss.radius), (tip, height), (root, height)]
            outline = Arcs.polygon(*(complex(along, sense * up) for along, up in corners[::sense]))
            yield moved(slab(outline, -sizes.rib / 2, sizes.rib / 2), level_frame(boss.point, 0.0, -1j * boss.way))
            return
        height -= sizes.wall
        tip = root + sizes.wall / 4


def _feet(shell: HousingShell) -> Iterator[Feature]:
    """One runs along each side wall, and reaches under it."""
    sizes, feet, plan = shell.sizes, shell.feet, shell.interior.plan
    under = min(sizes.wall, plan.size.imag / 4)
    on_soles = translation(z=shell.soles)
    for near, far in ((feet.low.imag, plan.low.imag + under), (plan.high.imag - under, feet.high.imag)):
        outline = Rectangle(complex(feet.low.real, near), complex(feet.high.real, far))
        yield moved(slab(Arcs.box(*outline), 0.0, sizes.foot), on_soles)
    for place in shell.foot_holes:
        yield moved(hole(sizes.foot_bolt.clearance_hole / 2, place, -1.0, sizes.foot + 0.5, outlined=False), on_soles)


def cooling_area(shell: HousingShell) -> float:
    """Return the surface in m² that sheds heat: the walls and the roof, and a share of the flange and the bosses."""
    outside, flange = shell.outside.size, shell.flange.size
    profile = shell.interior.profile(shell.sizes.wall).sampled(0.01)
    following = np.roll(profile, -1)
    side_wall = float((profile.conj() * following).imag.sum()) / 2
    girth = float(abs(following - profile).sum()) - outside.real
    fins = 2 * (flange.real * flange.imag - outside.real * outside.imag)
    fins += sum(2 * pi * boss.radius * (boss.face - boss.inside - shell.sizes.wall) for boss in shell.bosses)
    return (2 * side_wall + girth * outside.imag + _FIN * fins) / 1e6
