"""Adds, removes and renames gears, pairs and stages, with starting values that work."""

from cmath import phase, rect
from collections.abc import Collection
from math import degrees, radians
from typing import Any

from ..bodies.blank import Dimensions
from ..bodies.body import Body
from ..design.part_keys import BORE_KEYS
from ..design.tables import Tables, copied, free_name, gear_values
from ..design.tooth_keys import LEAST, SIZE_KEYS
from ..design_files.names import REFERENCES, change_references
from ..design_files.schema import GEAR_KEYS
from ..errors import GearwrightError
from ..families import KINDS, MATES, PLAIN_KIND, PLAIN_MATE, followers_in, kind_of
from ..families.common.kinds import Kind, MateChoice
from ..machine.assembly import Assembly
from ..machine.rooms import ring_hollow
from ..solids.contours import Bore
from .fields import without_idle_keys
from .linkages.elements import NOUNS, without_elements

_PLACING_KEYS = ("shaft_angle", "center_distance", "extra_backlash")
_FEW_TEETH = 12


def single_gear(style: str, teeth: int, module: float, least_shift: bool = False) -> dict[str, Any]:
    """Return a sound gear: shifted against undercut."""
    defaults = {"module": module, "shift": "auto"}
    defaults |= {"shift_rule": LEAST} if least_shift else {}
    name = KINDS[style].stem
    tables = {"name": "Gears", "defaults": defaults, "gears": {name: {"teeth": teeth}}}
    return tables if style == PLAIN_KIND else with_kind(tables, name, style)


def _kind(tables: Tables, gear: str) -> Kind:
    return kind_of(gear_values(tables, gear))


def with_kind(tables: Tables, gear: str, kind: str) -> dict[str, Any]:
    """Change a gear's kind, and that of the mates which must go with it."""
    result, before, after = copied(tables), _kind(tables, gear), KINDS[kind]
    kinds = _changing_together(tables, gear, after)
    for name, new in kinds.items():
        own, old, values = result["gears"][name], _kind(tables, name), gear_values(tables, name)
        teeth = values.get("teeth", gear_values(tables, gear).get("teeth", 2 * _FEW_TEETH))
        if new.few_teeth != old.few_teeth:
            teeth = max(teeth, 2 * _FEW_TEETH) if old.few_teeth else teeth
            own["teeth"] = new.few_teeth if new.few_teeth and teeth >= _FEW_TEETH else teeth
        elif not new.sized_by_pair and "teeth" not in values:
            own["teeth"] = teeth
        own["kind"] = new.name
    # What placed the old kind would mean something else to the new one.
    if after is not before and (after.places_pair or before.places_pair):
        for pair in (pair for pair in result.get("pairs", ()) if kinds.keys() & {pair["driver"], pair["driven"]}):
            for key in _PLACING_KEYS:
                pair.pop(key, None)
    after.start(result, list(kinds), [_kind(result, mate) for mate in _mates(result, gear)])
    lost = set(followers_in(tables).values()) - set(followers_in(result).values())
    return without_idle_keys(without_elements(result, lost) if lost else result)


def _changing_together(tables: Tables, gear: str, kind: Kind) -> dict[str, Kind]:
    """Return the new kind of the gear, and then of each usual partner that it reaches through mates."""
    before, kinds = _kind(tables, gear), {gear: kind}
    # A mate that meshes with both the old kind and the new stays as it is.
    partners = (set(_kind(tables, mate).partners) for mate in _mates(tables, gear))
    if not (kind.partners and before.partners) or (
        kind is not before and any({kind.name, before.name} <= partner for partner in partners)
    ):
        return kinds
    changed = [gear]
    for name in changed:
        for mate in _mates(tables, name):
            if mate not in kinds and _kind(tables, mate).name == _kind(tables, name).partners[0]:
                kinds[mate] = KINDS[kinds[name].partners[0]]
                changed.append(mate)
    return kinds


def _mates(tables: Tables, gear: str) -> list[str]:
    ends = [(pair["driver"], pair["driven"]) for pair in tables.get("pairs", ())]
    ends += [(stage["planet"], stage[other]) for stage in tables.get("planetary", ()) for other in ("sun", "ring")]
    mates = [second if first == gear else first for first, second in ends if gear in (first, second)]
    # A draft may name a gear that is not there.
    return [mate for mate in mates if mate in tables["gears"]]


def mate_keys(tables: Tables, gear: str) -> dict[str, Any]:
    """Return the keys of its own that a new gear must copy to mesh with this one."""
    own, kind = tables["gears"][gear], _kind(tables, gear)
    wanted = {*SIZE_KEYS, "backlash", *(["face_width"] if kind.shares_face else [])}
    keys = {key: value for key, value in own.items() if key in wanted or GEAR_KEYS[key].common}
    alike = kind.alike(gear_values(tables, gear)) or PLAIN_KIND
    return keys | ({} if alike == kind_of(tables.get("defaults", {})).name else {"kind": alike})


def open_direction(tables: Tables, gear: str) -> float:
    """Return the direction, in whole degrees, that lies farthest from a gear's mates."""
    taken = [
        rect(1 if pair["driver"] == gear else -1, radians(pair.get("direction", 0.0)))
        for pair in tables.get("pairs", ())
        if gear in (pair["driver"], pair["driven"])
    ]
    ways = [rect(1, radians(angle)) for angle in range(0, 360, 15)]
    return float(
        round(degrees(phase(max(ways, key=lambda way: round(min((abs(way - used) for used in taken), default=0), 9)))))
    )


def mate_choices(kind: Kind) -> dict[str, MateChoice]:
    if not kind.meshes:
        return {}
    own = {word: choice for word, choice in MATES.items() if kind.name in choice.only_for}
    return {
        word: choice for word, choice in MATES.items() if word in (PLAIN_MATE, *own) or not (own or choice.only_for)
    }


def mate_teeth(mate: str, assembly: Assembly, gear: str) -> int:
    """Return a tooth count that suits a new mate of a gear."""
    keys = assembly.design.gears[gear]
    teeth = assembly.parts[gear].body.blank.dimensions.teeth or 1
    return KINDS[keys.kind].mate_teeth(keys) or MATES[mate].teeth(teeth)


def with_mate(tables: Tables, gear: str, mate: str, teeth: int, direction: float) -> tuple[dict[str, Any], str]:
    """Add a gear that `gear` drives, and return its name too."""
    result, choice, kind = copied(tables), MATES[mate], _kind(tables, gear)
    name, own = free_name(tables, choice.stem), {**mate_keys(tables, gear), **choice.keys}
    pair = {"driver": gear, "driven": name, **({"direction": direction} if direction else {}), **choice.pair(kind)}
    if mate == PLAIN_MATE and kind.adds_partner:
        own["kind"] = kind.partners[0]
        if not kind_of(own).shares_face:
            own.pop("face_width", None)
        for other in tables.get("pairs", ()) if kind.like_first_mate else ():
            if gear in (other["driver"], other["driven"]):
                first = gear_values(tables, other["driven" if other["driver"] == gear else "driver"])
                own |= {key: first[key] for key in kind.like_first_mate if key in first}
                pair |= {key: other[key] for key in ("shaft_angle",) if key in other}
    result["gears"][name] = {"teeth": teeth, **own}
    result.setdefault("pairs", []).append(pair)
    return without_idle_keys(result), name


def with_shaft_mate(tables: Tables, gear: str, teeth: int, stem: str = "pinion") -> tuple[dict[str, Any], str]:
    result, name = copied(tables), free_name(tables, stem)
    wanted = (*BORE_KEYS, *_kind(tables, gear).along_shaft)
    like = mate_keys(tables, gear) | {key: value for key, value in tables["gears"][gear].items() if key in wanted}
    result["gears"][name] = copied({"teeth": teeth, **like, "on_shaft_of": gear})
    result["gears"][name].get("follower", {}).pop("name", None)
    for carrier in result.get("carriers", {}).values():
        if gear in carrier["planets"]:
            carrier["planets"].append(name)
    return without_idle_keys(result), name


def with_pair(tables: Tables, driver: str, driven: str) -> dict[str, Any]:
    result = copied(tables)
    result.setdefault("pairs", []).append({"driver": driver, "driven": driven})
    return result


def with_stage(tables: Tables, sun: str, planet_teeth: int, count: int) -> dict[str, Any]:
    """Put planets and a ring around a gear."""
    result, like = copied(tables), mate_keys(tables, sun)
    planet, ring = free_name(tables, "planet"), free_name(tables, "ring")
    result["gears"][planet] = {"teeth": planet_teeth, **like}
    teeth = gear_values(tables, sun).get("teeth", 0) + 2 * planet_teeth
    result["gears"][ring] = {"teeth": teeth, **MATES["ring"].keys, **like, "shift": "auto"}
    result.setdefault("planetary", []).append({"sun": sun, "planet": planet, "ring": ring, "count": count})
    return without_idle_keys(result)


def without_row(tables: Tables, section: str, index: int) -> dict[str, Any]:
    result = copied(tables)
    del result[section][index]
    return result


def without_gears(tables: Tables, gears: Collection[str]) -> dict[str, Any]:
    """Remove gears with their pairs, stages and pins, any carrier that is then idle, and every mention of them."""
    result = copied(tables)
    result["gears"] = {name: own for name, own in result["gears"].items() if name not in gears}
    if not result["gears"]:
        raise GearwrightError("A design needs a gear. To remove the last, delete its objects.")
    for section in ("pairs", "planetary"):
        result[section] = [
            row for row in result.get(section, ()) if not any(row.get(key) in gears for key in REFERENCES)
        ]
    gone, meshing = set(gears), {pair.get(end) for pair in result["pairs"] for end in ("driver", "driven")}
    if "carriers" in result:
        gone |= {name for name, carrier in result["carriers"].items() if meshing.isdisjoint(carrier["planets"])}
        result["carriers"] = {name: carrier for name, carrier in result["carriers"].items() if name not in gone}
    result = without_elements(result, gone | {own for cam, own in followers_in(tables).items() if cam in gone})
    change_references(result, lambda name: None if name in gone else name)
    for own in (gear for gear in result["gears"].values() if "on_shaft_of" not in gear):
        own.pop("joined", None)
        own.pop("shaft_offset", None)
    return result


def renamed(tables: Tables, old: str, new: str) -> dict[str, Any]:
    """Rename a gear, a pin, a link or a slider."""
    result = copied(tables)
    for section, noun in {"gears": "gear", **NOUNS}.items():
        if new != old and new in tables.get(section, ()):
            raise GearwrightError(f'There is a {noun} called "{new}" already. Choose another name.')
        if section in result:
            result[section] = {new if name == old else name: own for name, own in result[section].items()}
    change_references(result, lambda name: new if name == old else name)
    return with_followers_renamed(tables, result)


def with_followers_renamed(before: Tables, after: dict[str, Any]) -> dict[str, Any]:
    """Keep the pins on their followers, when an edit of a name has given one of those another."""
    names = dict(zip(followers_in(before).values(), followers_in(after).values(), strict=True))
    change_references(after, lambda name: names.get(name, name))
    return after


def starting_table(key: str, body: Body | None) -> dict[str, Any]:
    """Return values with which an optional table fits a gear that has this body, or that is not yet built."""
    dimensions = body.blank.dimensions if body else Dimensions(face_width=10.0)
    hole = (body and body.blank.core.bore) or Bore(0.0)
    module = dimensions.module or (body.envelope.scale if body else 1.0)
    face, bore = dimensions.face_width, 2 * hole.radius
    root = dimensions.root_diameter or bore + 12 * module
    width, depth = hole.key_width or bore / 4, hole.key_depth or bore / 8
    inner = bore + 2 * depth
    has_web = body and dimensions.root_diameter and not ring_hollow(body)
    tables = {
        "keyway": {"width": width or module, "depth": depth or module},
        "hub": {"diameter": inner + 0.35 * (root - inner), "length": 1.5 * face},
        "rim": {"thickness": min(3 * module, (root - inner) / 5)} | ({"web": 0.4 * face} if has_web else {}),
        "spokes": {"count": 5},
        "holes": {"count": 6},
        "tip_relief": {"amount": module / 200},
        "end_relief": {"amount": module / 200},
        "motor": {"circle": 31.0, "pilot": 16.0, "shaft": 5.0},
        "load": {"rpm": 1450.0},
    }
    return {name: type(value)(float(f"{value:.3g}")) for name, value in tables.get(key, {}).items()}
