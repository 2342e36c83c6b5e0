"""`Object.gearwright`: a property for every field of a design, made from the keys' declarations.

The properties hold nothing. Each reads the design that is stored on the root, and writing one rebuilds the gears.
"""

from cmath import phase
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice
from math import degrees
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ...geomlib.design.keys import AUTO, NONE, Key, keys_of
from ...geomlib.design.limits import MOST_INPUTS
from ...geomlib.design.part_keys import COARSE
from ...geomlib.design.tables import Tables, gear_values
from ...geomlib.design.tooth_keys import SIZE_KEYS, Gear
from ...geomlib.design_files.names import REFERENCES
from ...geomlib.editing import structure
from ...geomlib.editing.bodies import settled_values, with_frame, with_room_for
from ...geomlib.editing.chosen import values_in
from ...geomlib.editing.fields import (
    ELEMENT_SECTIONS,
    FIELDS,
    Field,
    applies,
    read_field,
    with_all,
    with_field,
    with_size_key,
)
from ...geomlib.editing.linkage_tools.keys import settled_key, settled_sizes, with_component, with_key
from ...geomlib.editing.planets import with_carrier
from ...geomlib.errors import GearwrightError
from ...geomlib.families import followers_in
from ...geomlib.families.cam.edits import LIFT_FORMS, lift_form, with_lift_form
from ...geomlib.families.common.shape_files import curve_rows
from ...geomlib.families.noncircular.ratio_edits import ratio_form, with_ratio
from ...geomlib.rating.materials import material_of
from ..scene import storage
from ..scene.editing import rename_part, try_design
from ..scene.rig import of_input
from .keys import as_typed, description_of, enum_items, key_property
from .labels import field_label, label
from .lengths import twin
from .selection import Selection, selection_of

_OTHER = "other"
_KEYWAYS = ("none", "standard", "custom")
_RATIO_FORMS = ("segments", "ellipse", "points", "drawn")
# The sections whose names a field takes, if it is not those of gears.
_NAMED = {
    "pin_on": ("gears", "links", "sliders", "followers"),
    "slider_on": ("links", "sliders"),
    "slider_pin": ("pins",),
}


def _virtual(
    kind: Any,
    blank: Any,
    read: Callable[[Selection], Any],
    write: Callable[[Selection, Any], Tables | None],
    at: str = "",
    **look: Any,
) -> Any:
    """Return a property whose `write` gives the new tables, or None if it has done the work itself.

    A refusal shows `at` that field.
    """

    def getter(self: Any) -> Any:
        selection = selection_of(self.id_data)
        value = read(selection) if selection else None
        return blank if value is None else value

    def setter(self: Any, value: Any) -> None:
        if not (selection := selection_of(self.id_data)):
            return
        try:
            tables = write(selection, as_typed(value))
        except GearwrightError as error:
            storage.store_draft(selection.root, selection.tables, str(error))
            tables = None
        if tables is not None and (tables != selection.tables or storage.problem_of(selection.root)):
            try_design(selection.root, tables)
        storage.blame(selection.root, at)

    return kind(get=getter, set=setter, options=set(), **look)


def _choice(
    words: tuple[str, ...],
    read: Callable[[Selection], str],
    write: Callable[[Selection, str], Tables | None],
    kind: Any = None,
    **look: Any,
) -> Any:
    """Return a `_virtual` property that reads and writes one of the words, where Blender counts them."""

    def read_number(selection: Selection) -> int:
        return words.index(word) if (word := read(selection)) in words else 0

    def write_number(selection: Selection, number: int) -> Tables | None:
        return write(selection, words[number])

    return _virtual(kind or partial(EnumProperty, items=enum_items(words)), 0, read_number, write_number, **look)


@dataclass(frozen=True)
class _Access:
    """The ways in which the properties of a field read and write it."""

    field: Field

    def stated(self, selection: Selection) -> Any:
        return read_field(selection.tables, selection.focus, self.field)

    def effective(self, selection: Selection) -> Any:
        """Return what is stated, or else what the gear came out with."""
        key = self.field.key
        value = self.stated(selection)
        if value is None or (isinstance(value, str) and key.type is not str):
            follows = key.yields or self.field.name in ("gear_bore", "gear_bore_shape")
            value = _outcome(selection, self.field) if key.default is None or value or follows else None
        return key.default if value is None else value

    def write(self, selection: Selection, value: Any) -> Tables | None:
        field = self.field
        _check_applies(selection, field)
        if field.name == "gear_kind":
            return structure.with_kind(selection.tables, selection.focus.gear, value)
        if field.name == "gear_follower_name":
            named = with_field(selection.tables, selection.focus, field, value)
            return structure.with_followers_renamed(selection.tables, named)
        if field.section in ELEMENT_SECTIONS:
            element = selection.assembly, selection.tables, selection.focus.element, field.top
            return (
                with_component(*element, int(field.path[1]), value) if field.is_component else with_key(*element, value)
            )
        tables = with_field(selection.tables, selection.focus, field, value)
        if field.section == "gear" and value not in (None, False, NONE) and selection.body:
            return with_room_for(tables, selection.focus.gear, field.top, selection.body.blank)
        return tables

    def start_table(self, selection: Selection) -> dict[str, Any]:
        """Return the values that a table starts with, and note them as chosen by the add-on."""
        table = structure.starting_table(self.field.top, selection.body)
        chosen = values_in({"gears": {"": {self.field.top: table}}})
        storage.store_chosen(selection.root, storage.chosen_values(selection.root) | chosen)
        return table

    def keyway(self, selection: Selection) -> str:
        value = self.stated(selection)
        return "custom" if isinstance(value, dict) else "standard" if value else "none"

    def write_keyway(self, selection: Selection, word: str) -> Tables | None:
        return self.write(selection, self.start_table(selection) if word == "custom" else word == "standard")

    def word_or_other(self, selection: Selection) -> str:
        value = self.effective(selection)
        return _OTHER if isinstance(value, dict) else value

    def write_word_or_table(self, selection: Selection, word: str) -> Tables | None:
        return self.write(selection, self.start_table(selection) if word == _OTHER else word)

    def switch_table(self, selection: Selection, on: bool) -> Tables | None:
        return self.write(selection, self.start_table(selection) if on else None)

    def write_unless_auto(self, selection: Selection, word: str) -> Tables | None:
        return self.write(selection, None if word == AUTO else word)

    def write_text(self, selection: Selection, text: str) -> Tables | None:
        return self.write(selection, text if text or self.field.key.required else None)

    def switch_word(self, selection: Selection, on: bool, word: str) -> Tables | None:
        """Switched off, a word such as "auto" leaves the value that it came to."""
        field = self.field
        if on or not field.is_table:
            return self.write(selection, word if on else float(f"{self.effective(selection):.6g}"))
        figures = selection.figures(field.section)
        sizes = {name: figures[own] for name in keys_of(field.key.type) if (own := f"{field.top}_{name}") in figures}
        return self.write(selection, sizes or self.start_table(selection))


def _properties(field: Field) -> Iterator[tuple[str, Any]]:
    """Yield a field's property, its twin in the scene's units, and a switch for each word that a number may be."""
    key, access = field.key, _Access(field)
    yield field.name, _main_property(access)
    yield from twin(field.name, key, field_label(field, with_unit=False), description_of(key)).items()
    for word in key.words if key.type is not str else ():
        switch = _virtual(
            BoolProperty,
            False,
            lambda selection, word=word: access.stated(selection) == word,
            partial(access.switch_word, word=word),
            at=field.name,
            name=label(word),
            description="Let Gearwright choose this value",
        )
        yield f"{field.name}_{word}", switch


def _main_property(access: _Access) -> Any:
    field, key = access.field, access.field.key
    look: dict[str, Any] = {"at": field.name, "name": field_label(field), "description": description_of(key)}
    if key.only_rows:
        return _choice(LIFT_FORMS, lambda selection: lift_form(_gear_values(selection)), _with_lift_form, **look)
    if key.rows:
        return _choice(_RATIO_FORMS, lambda selection: ratio_form(access.stated(selection)), _with_ratio_form, **look)
    if key.or_table:
        return _choice((*key.words, _OTHER), access.word_or_other, access.write_word_or_table, **look)
    if key.switch:
        return _choice(_KEYWAYS, access.keyway, access.write_keyway, **look)
    if field.is_table:
        return _virtual(
            BoolProperty, False, lambda selection: access.stated(selection) is not None, access.switch_table, **look
        )
    if field.name in ("carrier_spacing", "gear_treatment"):
        return _choice((AUTO, *key.words), access.stated, access.write_unless_auto, **look)

    usual = partial(key_property, str(field.path[-1]), key, field_label(field))
    if key.type is str and key.words:
        return _choice(key.words, access.effective, access.write, kind=usual, at=field.name)
    if key.type is str:
        options: dict[str, Any] = {"search": _part_names(field)} if field.top in REFERENCES else {}
        return _virtual(usual, key.default or "", access.stated, access.write_text, at=field.name, **options)
    options = {} if key.type is bool else _dragging(key)
    if field.top.endswith("module"):
        # Blender has this unit for focal lengths. It always shows millimetres.
        options["unit"] = "CAMERA"
    return _virtual(usual, key.type(0), access.effective, access.write, at=field.name, **options)


def _dragging(key: Key) -> dict[str, Any]:
    """Dragging covers the usual values of a number. Any in range can be typed."""
    low, high = key.limits
    if key.type is int:
        return {"soft_min": int(max(low, -360)), "soft_max": int(min(high, 200))}
    return {
        "soft_min": max(low, -360),
        "soft_max": min(high, 360),
        "precision": 4 if 0 < low < 1e-4 else 3,
        "step": 100 if key.unit == "°" else 1 if high <= 100 else 10,
    }


def _check_applies(selection: Selection, field: Field) -> None:
    if not applies(selection.tables, selection.focus, field):
        subject = selection.focus.element or f"{selection.focus.gear} or its pair"
        raise GearwrightError(f"{field_label(field)} does not apply to {subject}.")


def _outcome(selection: Selection, field: Field) -> Any:
    """Return what a value that the design leaves open came out as, if that is known."""
    if field.name == "gear_clearance":
        gear = selection.assembly.design.gears[selection.focus.gear]
        return gear.root_clearance if isinstance(gear, Gear) else None
    if field.section == "gear" and field.top in (
        "bending_stress",
        "contact_stress",
        "youngs_modulus",
        "poissons_ratio",
        "hardness",
    ):
        with suppress(GearwrightError):
            return getattr(material_of(selection.assembly.design.gears[selection.focus.gear]), field.top)
    if field.section in ELEMENT_SECTIONS:
        if not applies(selection.tables, selection.focus, field):
            return None
        value = settled_key(selection.assembly, selection.tables, selection.focus.element, field.top)
        return next(islice(value or (), int(field.path[1]), None), None) if field.is_component else value
    if field.section == "linkage":
        return settled_sizes(selection.assembly).get(field.top)
    if field.section in ("frame", "making"):
        return settled_values(selection.assembly).get(field.top)
    if field.top == "follower" and (follower := selection.follower):
        return {"direction": round(degrees(phase(follower.keys.way)), 6), "arm": follower.arm}.get(str(field.path[-1]))
    if field.name == "pair_shaft_angle":
        return selection.figures("pair").get("shaft_angle", 0.0)
    name = "face_width" if field.name in ("gear_hub_length", "gear_rim_web") else "_".join(map(str, field.path))
    return selection.figures(field.section).get(name)


def _part_names(field: Field) -> Callable[[Any, Any, str], list[str]]:
    """Return what offers the names that a field can take."""
    sections = _NAMED.get(field.name, ("gears",))

    def search(self: Any, context: Any, text: str) -> list[str]:
        if not (selection := selection_of(self.id_data)):
            return []
        names = {
            **selection.tables,
            "gears": selection.assembly.design.members,
            "followers": followers_in(selection.tables).values(),
        }
        return [name for section in sections for name in names.get(section, ()) if name != selection.focus.element]

    return search


def _element(selection: Selection, *nouns: str) -> str:
    if selection.noun not in nouns:
        raise GearwrightError(f"Select a {' or a '.join(nouns)}.")
    return selection.focus.element


def _link_pins(selection: Selection) -> str:
    return ", ".join(selection.tables["links"][selection.focus.element]["pins"]) if selection.noun == "link" else ""


def _with_link_pins(selection: Selection, text: str) -> Tables:
    pins = [name.strip() for name in text.split(",") if name.strip()]
    return with_key(selection.assembly, selection.tables, _element(selection, "link"), "pins", pins)


def _gear_values(selection: Selection) -> dict[str, Any]:
    return gear_values(selection.tables, selection.focus.gear)


def _with_lift_form(selection: Selection, form: str) -> Tables | None:
    _check_applies(selection, FIELDS["gear_segments"])
    if form == lift_form(_gear_values(selection)) or not selection.follower:
        return None
    return with_lift_form(selection.tables, selection.focus.gear, form, selection.follower.plot())


def _with_ratio_form(selection: Selection, body: str) -> Tables | None:
    if body == ratio_form((selection.pair or {}).get("ratio")):
        return None
    _check_applies(selection, FIELDS["pair_ratio"])
    if body == "drawn" and (plot := selection.plot):
        lobes = list(Fraction(plot.driven_angles[-1] / 360).limit_denominator(24).as_integer_ratio())
        curve = {"curve": curve_rows([plot.driver_curve[:-1:2]], 0j)[0], "lobes": lobes}
        return with_ratio(selection.tables, selection.focus.pair, curve)
    return with_ratio(selection.tables, selection.focus.pair, _as_points(selection) if body == "points" else body)


def _as_points(selection: Selection) -> dict[str, Any]:
    plot = selection.plot
    values = [float(np.interp(angle, plot.driver_angles, plot.ratios)) if plot else 1.0 for angle in range(0, 360, 30)]
    return {"points": [[30.0 * number, round(ratio, 4)] for number, ratio in enumerate(values)]}


def size_key(selection: Selection) -> str:
    return next((size for size in SIZE_KEYS if size in gear_values(selection.tables, selection.focus.gear)), "module")


def _with_size_key(selection: Selection, size: str) -> Tables:
    figures = selection.figures("gear")
    module = figures.get("transverse_module", figures["module"]) if size == "transverse_module" else figures["module"]
    return with_size_key(selection.tables, selection.focus.gear, size, module)


def _turns_a_minute(selection: Selection) -> float:
    """Return the input's rpm for one turn over the design's frames."""
    scene: Any = bpy.context.scene
    return 60 * scene.render.fps / scene.render.fps_base / selection.assembly.design.motion.frames


def _with_rpm(selection: Selection, rpm: float) -> Tables:
    """Further inputs keep pace."""
    turns, before = rpm / _turns_a_minute(selection), selection.assembly.design.motion.turns
    tables = with_field(selection.tables, selection.focus, FIELDS["motion_turns"], turns)
    tables["motion"].pop("real_time", None)
    if turns and before and (more := tables["motion"].get("more_inputs")):
        more.update({name: speed * turns / before for name, speed in more.items()})
    return tables


def _more_turns(number: int) -> Any:
    def more(selection: Selection) -> dict[str, float]:
        return selection.tables.get("motion", {}).get("more_inputs", {})

    def write(selection: Selection, turns: float) -> Tables:
        if number > len(inputs := more(selection)):
            raise GearwrightError(f"There is no input {number + 1}. Make a part an input first.")
        motion = {**selection.tables["motion"], "more_inputs": inputs | {list(inputs)[number - 1]: turns}}
        return {**selection.tables, "motion": motion}

    def read(selection: Selection) -> float | None:
        return next(islice(more(selection).values(), number - 1, None), None)

    return _virtual(FloatProperty, 0.0, read, write, name="Turns", description="Of this input, over the same frames")


def _carrier_of(selection: Selection) -> str | None:
    part = selection.carrier or selection.focus.gear
    drafted = (name for name, carrier in selection.tables.get("carriers", {}).items() if part in carrier["planets"])
    return next(drafted, selection.assembly.design.carrier_of.get(part) if selection.tables.get("planetary") else None)


_OTHERS = {
    "design_name": _virtual(
        StringProperty,
        "",
        lambda selection: selection.tables.get("name"),
        lambda selection, text: {**selection.tables, "name": text},
        name="Name",
        description="The design's name",
    ),
    "gear_name": _virtual(
        StringProperty,
        "",
        lambda selection: selection.focus.gear,
        lambda selection, text: rename_part(selection.root, selection.focus.gear, text),
        at="gear_name",
        name="Name",
        description="The gear's name in the design and its files",
    ),
    "element_name": _virtual(
        StringProperty,
        "",
        lambda selection: selection.focus.element,
        lambda selection, text: rename_part(selection.root, _element(selection, *ELEMENT_SECTIONS), text),
        at="element_name",
        name="Name",
        description="The name of the pin, link or slider in the design and its files",
    ),
    "link_pins": _virtual(
        StringProperty,
        "",
        _link_pins,
        _with_link_pins,
        at="link_pins",
        name="Pins",
        description="The pins that go through the link, with commas between them",
    ),
    "size_key": _choice(
        SIZE_KEYS, size_key, _with_size_key, name="Size by", description="How the size of the teeth is given"
    ),
    "rpm": _virtual(
        FloatProperty,
        0.0,
        lambda selection: selection.assembly.design.motion.turns * _turns_a_minute(selection),
        _with_rpm,
        name="Speed (rpm)",
        description="Of the input, at the scene's frame rate",
        step=100,
    ),
    **{of_input("turns", number): _more_turns(number) for number in range(1, MOST_INPUTS)},
    "rides_on": _virtual(
        StringProperty,
        "",
        _carrier_of,
        lambda selection, text: with_carrier(selection.tables, selection.carrier or selection.focus.gear, text),
        name="Rides on",
        description="The carrier of which this is a planet. A new name makes a carrier",
    ),
    "has_frame": _virtual(
        BoolProperty,
        False,
        lambda selection: "frame" in selection.tables,
        lambda selection, on: with_frame(selection.tables, on),
        name="Frame",
        description="Shafts, bearings, spacers and plates that hold the gears",
    ),
    "is_coarse": _virtual(
        BoolProperty,
        False,
        lambda selection: all(gear.tolerance == COARSE for gear in selection.assembly.design.gears.values()),
        lambda selection, on: with_all(selection.tables, "tolerance", COARSE if on else None),
        name="Coarse Meshes",
        description="Far fewer faces, for games and large scenes. They are within module / 50 of the true teeth",
    ),
    "chosen_gear": StringProperty(
        name="Gear", description="Of gears that are joined as one, that which the panel shows", options={"HIDDEN"}
    ),
    "chosen_pair": IntProperty(
        name="Pair", description="The pair that the panel shows, if it is one of this gear's", min=0, options={"HIDDEN"}
    ),
    "chosen_stage": IntProperty(
        name="Stage", description="The planetary stage that the panel shows", min=0, options={"HIDDEN"}
    ),
    "chosen_row": IntProperty(
        name="Row", description="The segment or point that the panel shows", min=0, options={"HIDDEN"}
    ),
}

DesignProperties = type(
    "GearwrightDesign",
    (bpy.types.PropertyGroup,),
    {"__annotations__": dict(entry for field in FIELDS.values() for entry in _properties(field)) | _OTHERS},
)
