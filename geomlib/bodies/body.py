"""A body: a blank and its features. Gears, carriers, shafts, plates and bought parts all have one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..cache import cached_attribute
from ..collision.shape import GearWithin, Shape, Structure
from ..curves.template import Mark, Template
from ..design.keys import NONE
from ..hardware.screws import Screw
from ..solids.cores import Core, Step
from ..solids.features import HERE, Feature, Place, Prism, Revolution, extent, hole, hollow_of
from ..solids.solid import Repeat, Solid
from .blank import Blank, Construction, Envelope


@dataclass(frozen=True)
class ScrewSweep(Step):
    """The ring that a set screw sweeps where it stands out of its hub."""

    hub_radius: float


class HubSizes(NamedTuple):
    diameter: float
    length: float


class SetScrewSizes(NamedTuple):
    screw: Screw
    number: int
    # What holds the thread: a word of the key `nut`.
    nut: str
    length: float
    # The z of their axes.
    height: float
    # The angle from one to the next.
    step: float
    # The radii between which the pocket for a nut or an insert lies.
    pocket: tuple[float, float]


class HoleSizes(NamedTuple):
    number: int
    diameter: float
    # The diameter of the circle that they lie on; on a rack, from one to the next.
    circle: float


class PinHoleSizes(NamedTuple):
    """The hole for the pin of a linkage."""

    diameter: float
    place: complex
    # The diameter of the recess for the pin's head, and its depth. That is negative if it lies in the lower face.
    recess: tuple[float, float] | None = None


class SpokeSizes(NamedTuple):
    number: int
    style: str
    width: float
    fillet: float
    # The diameters between which the openings lie.
    inner: float
    outer: float


@dataclass(frozen=True)
class Body:
    blank: Blank
    # The bore is not among them: the blank has that.
    features: tuple[Feature, ...] = ()
    # All features lie within so far of the axis, or of the back of a ring or a rack.
    reach: float = 0.0

    # What the features are, with the sizes that they came out with.
    fits: str = NONE
    # Only a hub that is wider than the roots is a feature. Any other is part of the blank.
    hub: HubSizes | None = None
    chamfers: tuple[float, float] | None = None
    # The lip behind a bearing, whose seat is the bore from the top down to it.
    shoulder: Step | None = None
    set_screws: SetScrewSizes | None = None
    screw_sweep: ScrewSweep | None = None
    holes: HoleSizes | None = None
    spokes: SpokeSizes | None = None
    pin_holes: tuple[PinHoleSizes, ...] = ()
    marks: tuple[Mark, ...] = ()

    def having(self, features: Iterable[Feature], reach: float = 0.0) -> "Body":
        return replace(self, features=(*self.features, *features), reach=max(self.reach, reach))

    @property
    def is_plain(self) -> bool:
        """Whether it is just its blank."""
        return not (self.features or self.shoulder)

    @property
    def tolerance(self) -> float:
        return self.blank.tolerance

    @cached_attribute
    def collars(self) -> tuple[Step, ...]:
        """The cylinders round the features that add material."""
        return tuple(Step(*extent(feature)) for feature in self.features if feature.adds)

    @cached_attribute
    def pins(self) -> dict[Step, float]:
        """Those of the collars that stand beside the axis, each with the radius that it leaves free."""
        added = (feature for feature in self.features if feature.adds)
        hollows = zip(self.collars, map(hollow_of, added), strict=True)
        return {collar: hollow for collar, hollow in hollows if hollow}

    @cached_attribute
    def envelope(self) -> Envelope:
        room = self.blank.envelope
        return Envelope.around([room, *self.collars], room.scale)

    @property
    def stack(self) -> tuple[Step, ...]:
        """Cylinders about its axis that together hold it."""
        return *self.blank.stack, *self.collars

    def bores(self, low: float, high: float) -> list[Prism]:
        """Return the bore as features, from one height to another."""
        if not (bore := self.blank.core.bore):
            return []
        if not (lip := self.shoulder):
            return [Prism(bore.arcs(), low, high, fitted=True)]
        return [hole(lip.radius, 0j, low, high, outlined=False), Prism(bore.arcs(), lip.high, high, fitted=True)]

    @cached_attribute
    def construction(self) -> Construction:
        """How it is made, with the bore as a feature too."""
        room = self.envelope
        bores = self.bores(room.low - room.scale, room.high + room.scale)
        start = (self.blank.with_bore(None) if bores else self.blank).construction
        return replace(start, features=(*start.features, *self.features, *bores))

    def solid(self, fine: bool = False) -> Solid:
        return self.blank.solid(fine) if self.is_plain else self.construction.solid(fine)

    def template(self) -> Template | None:
        if not (template := self.blank.template()):
            return None
        cutouts = [feature.outline for feature in self.features if isinstance(feature, Prism) and feature.outlined]
        return replace(template, cutouts=(*template.cutouts, *cutouts), marks=self.marks or template.marks)

    @property
    def teeth_structure(self) -> Structure | None:
        """That of the blank, as far as the features leave it alone."""
        structure, own = self.blank.structure, self.blank.own_features
        room = self.blank.envelope
        turned = (
            extent(feature) for feature in self.features if isinstance(feature, Revolution) and feature not in own
        )
        if not structure or any(low <= room.high and high >= room.low for _, low, high in turned):
            return None
        if not (self.features and self.reach):
            return structure
        core = self.blank.core
        # A ring's mates lie inside it, and a rack's before it, so they pass the backing only through the teeth.
        return structure.within(self.reach if isinstance(core, Core) else abs(core.far) - self.reach)

    @property
    def teeth_repeat(self) -> Repeat | None:
        """That of the blank, outside the features."""
        repeat = self.blank.repeat
        if repeat and self.features and isinstance(self.blank.core, Core):
            return replace(repeat, core=max(repeat.core, self.reach))
        return repeat

    @property
    def structure(self) -> Structure | None:
        structure = self.teeth_structure
        return structure.beside(self.collars) if structure and self.collars else structure

    @property
    def repeat(self) -> Repeat | None:
        repeat = self.teeth_repeat
        return repeat and replace(repeat, core=max([repeat.core, *(collar.radius for collar in self.collars)]))

    def as_gear_within(self, place: Place, own: Sequence[Step], rest: Sequence[Step]) -> GearWithin:
        """Return its teeth as a part of a larger solid, in which they fill `own` and all else the `rest`."""
        return GearWithin(place, self.envelope.scale, self.teeth_structure, self.teeth_repeat, tuple(own), tuple(rest))

    def shape(self, solid: Solid | None = None, scale: float = 1.0, tolerance: float | None = None) -> Shape:
        """Return it as the check sees it. `solid` is its mesh, if that is at hand."""
        solid = solid or self.solid()
        within = self.blank.gears_within
        if self.collars:
            within = (self.as_gear_within(HERE, self.blank.stack, self.collars),)
        return Shape(
            solid.vertices * scale,
            solid.triangulated(),
            stated_tolerance=tolerance or self.tolerance * scale,
            structure=self.structure,
            scale=scale,
            repeat=self.repeat,
            generated=True,
            gears_within=within,
        )
