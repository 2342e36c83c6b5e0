"""The assembly, gear and pair that an object stands for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...geomlib.bodies.body import Body
from ...geomlib.bodies.followers import Follower
from ...geomlib.cache import cached
from ...geomlib.design.planet_sets import central_gears
from ...geomlib.design.tables import gear_values
from ...geomlib.documents.figures import body_figures, pairing_figures
from ...geomlib.documents.linkages import element_figures
from ...geomlib.editing.fields import FIELDS, Focus, applies
from ...geomlib.editing.linkages.elements import NOUNS, elements_of, owner_of
from ...geomlib.errors import GearwrightError, Notice
from ...geomlib.families.common.pairing import Pairing
from ...geomlib.kinematics.couplings import RatioPlot, VariableRatio
from ...geomlib.loads.efficiency import power_figures
from ...geomlib.loads.loaded_contacts import Names, loaded_contacts
from ...geomlib.loads.machine_rating import MachineRating
from ...geomlib.loads.ratings import Rating, rate
from ...geomlib.loads.shafts.ratings import ShaftRating
from ...geomlib.machine.assembly import Assembly
from ...geomlib.machine.summary import summary
from ...geomlib.rating.loaded.contact import LoadedContact
from ...geomlib.solver.advice import warnings
from ..scene import storage


@dataclass(frozen=True, eq=False)
class Selection:
    """`assembly` is what was last built, and `tables` what was last typed.

    For a carrier, which `carrier` then names, the gear in focus is its first central gear. For a part of a linkage,
    it is the gear that drives that.
    """

    root: Any
    assembly: Assembly
    tables: Mapping[str, Any]
    focus: Focus
    carrier: str | None = None

    @property
    def body(self) -> Body | None:
        part = self.assembly.parts.get(self.focus.gear)
        return part.body if part else None

    @property
    def follower(self) -> Follower | None:
        """That of the gear, if it was last built as a cam."""
        return self.body.blank.follower if self.body else None

    @property
    def pair(self) -> Mapping[str, Any] | None:
        pairs = self.tables.get("pairs")
        return pairs[self.focus.pair] if pairs else None

    @property
    def pairing(self) -> Pairing | None:
        names = self.pair and (self.pair["driver"], self.pair["driven"])
        return next((mesh.pairing for mesh in self.assembly.meshes if (mesh.driver, mesh.driven) == names), None)

    @property
    def plot(self) -> RatioPlot | None:
        """The curves of the pair, if the design gives it a varying ratio."""
        is_given = applies(self.tables, self.focus, FIELDS["pair_ratio"])
        ratio = self.pairing.coupling.variable if is_given and self.pairing else None
        return ratio and _plot(ratio)

    def objects(self, scene: Any) -> dict[str, Any]:
        """Return the object of each part that has one."""
        return {
            name: part
            for name, part in storage.parts_of(self.root, scene.objects).items()
            if name in self.assembly.components
        }

    def figures(self, section: str) -> dict[str, Any]:
        """Return the report's entry for the gear or the pair."""
        if section == "gear" and self.body:
            return body_figures(self.body)
        return pairing_figures(self.pairing) if section == "pair" and self.pairing else {}

    @property
    def noun(self) -> str:
        """Whether a "pin", a "link" or a "slider" is in focus. Otherwise it is empty."""
        return NOUNS.get(elements_of(self.tables).get(self.focus.element, ""), "")

    @property
    def element_figures(self) -> dict[str, Any]:
        """The report's entry for that, if it is built."""
        return _element_figures(self.assembly, self.focus.element)

    @property
    def notices(self) -> list[Notice]:
        return [*_warnings(self.assembly), *_rated(self.assembly)[1]]

    @property
    def summary(self) -> dict[str, Any]:
        return _summary(self.assembly)

    @property
    def power(self) -> dict[str, Any]:
        return _power(self.assembly)

    @property
    def in_stage(self) -> bool:
        """Whether the gear is in the planetary stage in focus, and in no pair."""
        stages, pair = self.tables.get("planetary"), self.pair or {}
        members = [stages[self.focus.stage][role] for role in ("sun", "planet", "ring")] if stages else []
        return self.focus.gear in members and self.focus.gear not in (pair.get("driver"), pair.get("driven"))

    @property
    def ratings(self) -> list[Rating]:
        """Those of the gear's own pairs."""
        machine = _rated(self.assembly)[0]
        every = machine.ratings if machine else ()
        return [rating for rating in every if self.focus.gear in rating.pair_load.pairing.pair.names]

    @property
    def overall(self) -> dict[str, Any]:
        """The rating of the whole machine, as the report has it."""
        return _overall(self.assembly)

    @property
    def shaft(self) -> ShaftRating | None:
        """That of the gear's own shaft."""
        machine, line = _rated(self.assembly)[0], self.assembly.shaft_lines.get(self.focus.gear)
        return machine.shafts.get(line.members[0]) if machine and line else None

    @property
    def contacts(self) -> dict[Names, LoadedContact]:
        """Those of the gear's own pairs."""
        return {names: contact for names, contact in _contacts(self.assembly).items() if self.focus.gear in names}


@cached(4)
def _contacts(assembly: Assembly) -> dict[Names, LoadedContact]:
    """The ratings say what is wrong with a load."""
    try:
        return loaded_contacts(assembly)
    except GearwrightError:
        return {}


@cached(4)
def _rated(assembly: Assembly) -> tuple[MachineRating | None, list[Notice]]:
    """A load that cannot be rated does not stop the gears from being built, so it shows as a warning."""
    try:
        machine = MachineRating(assembly, rate(assembly))
    except GearwrightError as error:
        return None, [Notice("no_rating", str(error))]
    return machine, [*(notice for rating in machine.ratings for notice in rating.notices), *machine.notices()]


@cached(16)
def _element_figures(assembly: Assembly, name: str) -> dict[str, Any]:
    return element_figures(assembly, name)


@cached(4)
def _plot(ratio: VariableRatio) -> RatioPlot:
    return ratio.plot()


@cached(4)
def _summary(assembly: Assembly) -> dict[str, Any]:
    return summary(assembly)


@cached(4)
def _power(assembly: Assembly) -> dict[str, Any]:
    machine = _rated(assembly)[0]
    return machine.power_figures() if machine else power_figures(assembly, [])


@cached(4)
def _overall(assembly: Assembly) -> dict[str, Any]:
    machine = _rated(assembly)[0]
    return machine.data() if machine else {}


@cached(4)
def _warnings(assembly: Assembly) -> list[Notice]:
    return warnings(assembly, running=False)


def selection_of(target: Any) -> Selection | None:
    """Return None for an object that is no part of an assembly, or of one that cannot be read."""
    root: Any = storage.root_of(target)
    if root is None:
        return None
    try:
        assembly, tables = storage.stored_assembly(root), storage.shown_tables(root)
    except GearwrightError:
        return None
    part, chosen = assembly.components.get(storage.part_name(target)), root.gearwright
    gear = part.member if part and part.member in tables["gears"] else next(iter(tables["gears"]))
    # Of joined gears, it is the one that was picked.
    picked = (
        part and chosen.chosen_gear in tables["gears"] and assembly.joined_to.get(chosen.chosen_gear) == part.member
    )
    gear, pairs = chosen.chosen_gear if picked else gear, tables.get("pairs", ())
    pair, stage = _within(chosen.chosen_pair, pairs), _within(chosen.chosen_stage, tables.get("planetary", ()))
    design = assembly.design
    carried = part.member if part and part.member in design.carriers and not picked else None
    gear = next((name for name in central_gears(design, carried) if name in tables["gears"]), gear) if carried else gear
    around = (name for name in design.carriers if gear in central_gears(design, name))
    carrier = carried or design.carrier_of.get(gear) or next(around, next(iter(design.carriers), ""))
    # The pair follows the gear, unless the one that was picked is among the gear's own.
    own = [index for index, pair in enumerate(pairs) if gear in (pair["driver"], pair["driven"])]
    pair = own[0] if part and own and pair not in own else pair
    diagram = pairs[pair].get("ratio", ()) if pairs else ()
    values = gear_values(tables, gear)
    diagram = values.get("lift", values.get("segments", diagram))
    rows = diagram.get("points", ()) if isinstance(diagram, Mapping) else diagram
    # One that is only drafted has no object, so the root stands for it.
    drafted = chosen.chosen_gear if target == root and chosen.chosen_gear not in assembly.added else ""
    element = owner_of(assembly, part.name) if part else drafted
    element = element if element in elements_of(tables) else ""
    focus = Focus(gear, pair, stage, _within(chosen.chosen_row, rows), carrier, element)
    return Selection(root, assembly, tables, focus, carried)


def _within(index: int, rows: Any) -> int:
    return max(min(index, len(rows) - 1), 0)
