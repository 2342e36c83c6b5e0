"""A drum: a barrel between two cheeks, one of which has a hole to tie the cord in."""

from dataclasses import dataclass, replace
from math import ceil, pi

from ...bodies.blank import Dimensions, Lamina
from ...bodies.clockwork import Winding
from ...cache import cached
from ...curves.arcs import Arcs
from ...errors import lower_limit
from ...solids.features import Feature, Prism, disc
from ..common.plates import DesignedWheel
from ..common.wheels import check_sizes, make_wheel
from .kinds import DrumKeys

# In mm.
_USUAL_DIAMETER = 30.0
_DEAD_TURNS = 1.5
# In cord diameters: the least barrel, and the hole for the cord's knot.
_LEAST_BARREL, _HOLE = 4.0, 1.5
# In mm: the wall beyond that hole.
_WALL = 3.0
# In kg/mm³.
_STEEL = 7.85e-6
# The usual weight is about so many times as long as it is thick, and its diameter is a multiple of so many mm.
_SLENDERNESS, _BAR_STEP = 4.0, 5.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Drum(DesignedWheel):
    """Its outline is the barrel, which runs through both cheeks."""

    cheek_thickness: float
    own_winding: Winding

    @property
    def winding(self) -> Winding:
        return self.own_winding

    @property
    def dimensions(self) -> Dimensions:
        return replace(super().dimensions, face_width=self.cheek_thickness)

    @property
    def _cheek(self) -> Arcs:
        return disc(_cheek_radius(self.own_winding))

    @property
    def _cord_hole(self) -> Arcs:
        radius = _HOLE * self.own_winding.cord_diameter / 2
        return disc(radius, 1j * (self.own_winding.barrel_radius + 1.1 * radius))

    @property
    def own_features(self) -> tuple[Feature, ...]:
        inner, outer = self.own_winding.width / 2, self.face_width / 2
        return (
            Prism(self._cheek, -outer, -inner, adds=True),
            Prism(self._cheek, inner, outer, adds=True),
            Prism(self._cord_hole, 0.0, outer + 1),
        )

    @property
    def laminae(self) -> tuple[Lamina, ...]:
        sheet = self.cheek_thickness
        return (
            Lamina("back_cheek", self._cheek, (), sheet, count=1),
            Lamina("barrel", self.outline, (), sheet, count=round(self.own_winding.width / sheet)),
            Lamina("front_cheek", self._cheek, (self._cord_hole,), sheet, count=1),
        )


def _cheek_radius(winding: Winding) -> float:
    return ceil(winding.barrel_radius + 1.05 * _HOLE * winding.cord_diameter + _WALL)


@cached(64)
def cut_drum(keys: DrumKeys, cheek: float) -> Drum:
    """The barrel is a whole number of cheeks wide, so that a laser cuts it all from one sheet."""
    diameter = keys.diameter or _USUAL_DIAMETER
    if diameter < _LEAST_BARREL * keys.cord:
        if not keys.diameter:
            raise keys.refuse("cord", "is too thick to wind on the usual drum. Use a thinner one, or give a diameter.")
        raise keys.refuse(
            "diameter", f"is too small to wind the cord on. Use at least {lower_limit(_LEAST_BARREL * keys.cord)}."
        )
    turns = keys.drop / (pi * (diameter + keys.cord)) + _DEAD_TURNS
    width = cheek * ceil(turns * keys.cord / cheek - 1e-9)
    winding = _winding(keys, diameter, width)
    length = width + 2 * cheek
    tolerance = keys.mesh_tolerance(keys.scale)
    check_sizes(keys, tolerance, keys.scale, cheek, max(_cheek_radius(winding), length / 2))
    return Drum.of(
        keys,
        outline=Arcs.circle(diameter / 2),
        root=diameter / 2,
        face_width=length,
        base=make_wheel(keys, diameter / 2, length, 2 * tolerance),
        cheek_thickness=cheek,
        own_winding=winding,
        own_figures={
            "face_width": cheek,
            "barrel_diameter": diameter,
            "barrel_width": width,
            "cheek_diameter": 2.0 * _cheek_radius(winding),
            "weight_torque": winding.torque / 1000,
        },
    )


def _winding(keys: DrumKeys, diameter: float, width: float) -> Winding:
    volume = keys.weight / _STEEL
    usual = _BAR_STEP * ceil((4 * volume / (pi * _SLENDERNESS)) ** (1 / 3) / _BAR_STEP)
    thinnest = _LEAST_BARREL * keys.cord
    if keys.weight_diameter and keys.weight_diameter < thinnest:
        raise keys.refuse("weight_diameter", f"is too thin for its cord. Use at least {lower_limit(thinnest)}.")
    thickness = keys.weight_diameter or max(usual, thinnest)
    return Winding(
        barrel_radius=diameter / 2,
        width=width,
        cord_diameter=keys.cord,
        dead_turns=_DEAD_TURNS,
        drop=keys.drop,
        mass=keys.weight,
        weight_diameter=thickness,
        weight_length=float(ceil(volume / (pi / 4 * thickness**2))),
    )
