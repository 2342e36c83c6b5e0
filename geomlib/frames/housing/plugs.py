"""The openings for the oil: a filler that breathes, a drain, and a plug or a sight glass at its level."""

from collections.abc import Iterator
from typing import NamedTuple

from ...arrays import Floats
from ...hardware.plugs import PLUGS, Plug
from ...machine.fastenings import Fastening
from ...machine.hardware import Hardware, bought, hexagon, slab
from ...solids.features import Prism, disc, hole, moved
from ...transforms import translation
from ..site import FrameSite
from .blocks import FAR, Block, level_frame
from .bolting import pad_of
from .bosses import OVERSIZE, WEB
from .scope import no_housing
from .shell import HousingShell

# In mm: the steps in which a place is sought along a wall, and the thinnest thread of a sight glass.
_STEP, _SMALLEST_GLASS = 2.0, 16.0
# In mm: how far the drain's lower edge lies over the floor.
_SILL = 0.2


class Opening(NamedTuple):
    """`seat` is the frame of its pad's face, with Z outward."""

    role: str
    part: Hardware
    seat: Floats
    is_in_cover: bool = False


def pad_radius(plug: Plug) -> float:
    return plug.collar / 2 + WEB


def open_for_oil(shell: HousingShell, level: float) -> list[Opening]:
    """Find the places, and give the halves their pads and holes."""
    return [_filler(shell), _drain(shell), _gauge(shell, level)]


def _filler(shell: HousingShell) -> Opening:
    plug, interior = shell.sizes.plug, shell.interior
    height = max(shell.sizes.wall + WEB, plug.thread_length)
    seat = translation(interior.summit.real, interior.plan.middle.imag, interior.summit.imag + height)
    # Both reach down to where the roof is lowest round them.
    sag = interior.summit.imag - min(
        interior.roof_over(interior.summit.real + sense * pad_radius(plug)) for sense in (-1, 1)
    )
    shell.cover_features += _pad_and_hole(plug, seat, height + sag, height + sag + WEB)
    head = slab(hexagon(0.8 * plug.collar), plug.collar_height / 2, plug.collar_height + 0.4 * plug.diameter)
    hood = slab(disc(plug.collar / 2), head.high - WEB, head.high + 0.3 * plug.diameter)
    breather = bought([*_thread_and_collar(plug), head, hood], f"Breather plug {plug.thread}, with its seal")
    return Opening("breather", breather, seat, is_in_cover=True)


def _drain(shell: HousingShell) -> Opening:
    plug = shell.sizes.plug
    height = max(shell.interior.floor + plug.tapping_hole / 2 + _SILL, shell.soles + pad_radius(plug) + _SILL)
    if (seat := _in_wall(shell, plug, height)) is None:
        raise no_housing("its walls have no room for a drain plug", "Use a larger gap")
    return Opening("drain_plug", _screw_plug(plug), seat)


def _gauge(shell: HousingShell, level: float) -> Opening:
    """The oil stands at the middle of a sight glass, or at the lower edge of a plug's hole."""
    for plug in (plug for plug in reversed(PLUGS) if plug.diameter <= shell.sizes.plug.diameter):
        is_glass = plug.diameter >= _SMALLEST_GLASS
        height = level if is_glass else level + plug.tapping_hole / 2
        if height + plug.diameter / 2 + WEB <= 0 and (seat := _in_wall(shell, plug, height)) is not None:
            if is_glass:
                return Opening("sight_glass", _sight_glass(plug), seat)
            return Opening("level_plug", _screw_plug(plug), seat)
    raise no_housing("its walls have no room for a plug at the level of the oil", "Use larger gears")


def _in_wall(shell: HousingShell, plug: Plug, height: float) -> Floats | None:
    """Drill the base at the first free place, and return the face of the pad. That stands clear of the flange."""
    sizes, radius = shell.sizes, pad_radius(plug)
    obstacles = [*shell.taken, *(boss.block(boss.start) for boss in shell.bosses)]
    obstacles += [pad_of(shell, boss) for boss in shell.bosses if boss.is_split]
    for point, way in _wall_places(shell, plug):
        is_side_wall = not way.real
        if is_side_wall and height - radius < shell.soles + sizes.foot:
            continue
        length = max(sizes.wall + WEB, plug.thread_length)
        if height + radius > -sizes.base_flange:
            length = max(length, shell.flange.exits(point, way, radius)[1] + WEB)
        block = Block(point, way, 0.0, FAR, radius, height - radius, height + radius)
        if block.is_clear_of(obstacles):
            seat = level_frame(point + way * length, height, way)
            pad, bore = _pad_and_hole(plug, seat, length - sizes.wall / 2, length + shell.interior.fillet)
            shell.base_features += [pad, bore]
            shell.cover_features += [pad] if block.high > 0 else []
            shell.taken.append(block)
            return seat
    return None


def _wall_places(shell: HousingShell, plug: Plug) -> Iterator[tuple[complex, complex]]:
    """Yield points inside the walls with the way out: on the end walls first, and on each from its middle."""
    plan = shell.interior.plan
    for way in (1 + 0j, -1 + 0j, 1j, -1j):
        depth, width = (plan.size.real, plan.size.imag) if way.real else (plan.size.imag, plan.size.real)
        margin = plug.diameter / 2 + WEB + (0.0 if way.real else shell.interior.fillet)
        steps = int((width / 2 - margin) // _STEP)
        for step in sorted(range(-steps, steps + 1), key=abs):
            yield plan.middle + way * complex(depth / 2, step * _STEP), way


def _pad_and_hole(plug: Plug, seat: Floats, pad_depth: float, hole_depth: float) -> list[Prism]:
    pad = slab(disc(pad_radius(plug) + OVERSIZE), -pad_depth, 0.0)
    return [moved(pad, seat), moved(hole(plug.tapping_hole / 2, 0j, -hole_depth, 1.0, outlined=False), seat)]


def _thread_and_collar(plug: Plug) -> list[Prism]:
    thread = slab(disc(plug.tapping_hole / 2), -plug.thread_length, plug.collar_height / 2)
    return [slab(disc(plug.collar / 2), 0.0, plug.collar_height), thread]


def _screw_plug(plug: Plug) -> Hardware:
    socket = Prism(hexagon(plug.diameter / 2), -plug.thread_length / 4, plug.collar_height + 1)
    description = f"Screw plug {plug.thread}{', DIN 908' if plug.is_standard else ''}, with its seal"
    return bought([*_thread_and_collar(plug), socket], description)


def _sight_glass(plug: Plug) -> Hardware:
    head = slab(hexagon(0.8 * plug.collar), plug.collar_height / 2, 2 * plug.collar_height)
    window = Prism(disc(0.3 * plug.collar), plug.collar_height, head.high + 1)
    return bought([*_thread_and_collar(plug), head, window], f"Oil sight glass {plug.thread}, with its seal")


def add_plugs(site: FrameSite, shell: HousingShell, openings: list[Opening], halves: tuple[str, str]) -> None:
    for opening in openings:
        name = site.add(opening.role, opening.part, shell.pose @ opening.seat)
        site.fastenings[name] = Fastening(threads=(halves[opening.is_in_cover],))
