"""Adds, removes and renames gears, pairs and stages, with starting values that work."""

from cmath import phase, rect
from collections.abc import Collection
from math import degrees, radians
from typing import Any

from ..design.model import SIZE_KEYS
from ..design.names import REFERENCES, referring_tables
from ..design.scopes import ROUND_KINDS
from ..errors import GearwrightError
from ..families.blank import usual_backlash
from .fields import Tables, copied, gear_values, without_idle_keys
from .ratios import STARTING_RATIOS

# What a mate can be: its label, the name that it gets, and its own keys.
MATES: dict[str, tuple[str, str, dict[str, Any]]] = {
    "gear": ("Gear", "wheel", {}),
    "ring": ("Ring gear", "ring", {"internal": True}),
    "rack": ("Rack", "rack", {"kind": "rack"}),
    "face": ("Face gear", "crown", {"kind": "face"}),
    "crossed": ("Crossed helical gear", "wheel", {"kind": "helical"}),
}
# The kinds that a train can start with.
STYLES = (*ROUND_KINDS, "bevel", "worm")

# Kinds that mesh with their like, or with the one kind named here. Such mates change together.
_PARTNERS = {kind: kind for kind in (*ROUND_KINDS, "noncircular", "bevel")} | {
    "worm": "worm_wheel",
    "worm_wheel": "worm",
}
_PLACING_KEYS = ("shaft_angle", "center_distance", "extra_backlash")
_STARTS, _FEW_TEETH = 2, 12
_STARTING_HELIX = 20.0


def single_gear(style: str, teeth: int, module: float) -> dict[str, Any]:
    """Return a sound gear: shifted against undercut, with a little backlash."""
    defaults = {"module": module, "shift": "auto", "backlash": usual_backlash(module)}
    name = "worm" if style == "worm" else "pinion"
    tables = {"name": "Gears", "defaults": defaults, "gears": {name: {"teeth": teeth}}}
    return tables if style == "spur" else with_kind(tables, name, style)


def free_name(tables: Tables, stem: str) -> str:
    taken = {name.casefold() for name in tables["gears"]}
    return next(name for name in (stem, *(f"{stem}{n}" for n in range(2, len(taken) + 3))) if name not in taken)


def with_kind(tables: Tables, gear: str, kind: str) -> dict[str, Any]:
    """Change a gear's kind, and that of the mates which must go with it."""
    result, before = copied(tables), gear_values(tables, gear).get("kind", "spur")
    kinds, changed = {gear: kind}, [gear]
    # A worm drives a wheel or a plain helical gear, and stays as it is when one becomes the other.
    keeps_worm = {kind, before} == {"worm_wheel", "helical"} and any(
        gear_values(tables, mate).get("kind") == "worm" for mate in _mates(tables, gear)
    )
    for name in changed if kind in _PARTNERS and before in _PARTNERS and not keeps_worm else ():
        partner = _PARTNERS[gear_values(tables, name).get("kind", "spur")]
        for mate in _mates(tables, name):
            if mate not in kinds and gear_values(tables, mate).get("kind", "spur") == partner:
                kinds[mate] = _PARTNERS[kinds[name]]
                changed.append(mate)
    for name, new in kinds.items():
        own, values = result["gears"][name], gear_values(tables, name)
        teeth = values.get("teeth", gear_values(tables, gear).get("teeth", 24))
        if (new == "worm") != (values.get("kind") == "worm"):
            own["teeth"] = (_STARTS if teeth >= _FEW_TEETH else teeth) if new == "worm" else max(teeth, 2 * _FEW_TEETH)
        elif new != "noncircular" and "teeth" not in values:
            own["teeth"] = teeth
        own["kind"] = new
    # What placed the old kind would mean something else to the new one.
    if kind != before and {kind, before} & {"face", "bevel", "worm", "worm_wheel"}:
        for pair in (each for each in result.get("pairs", ()) if kinds.keys() & {each["driver"], each["driven"]}):
            for key in _PLACING_KEYS:
                pair.pop(key, None)
    on_worm = any(gear_values(result, mate).get("kind") == "worm" for mate in _mates(result, gear))
    if (
        kind in ("helical", "herringbone")
        and not on_worm
        and not any(gear_values(result, name).get("helix_angle") for name in changed)
    ):
        result["gears"][gear]["helix_angle"] = _STARTING_HELIX
    for pair in result.get("pairs", ()) if kind == "noncircular" else ():
        if pair["driver"] in changed and "ratio" not in pair:
            pair["ratio"] = copied(STARTING_RATIOS["ellipse"])
            result["gears"][pair["driven"]].pop("teeth", None)
    return without_idle_keys(result)


def _mates(tables: Tables, gear: str) -> list[str]:
    ends = [(pair["driver"], pair["driven"]) for pair in tables.get("pairs", ())]
    ends += [(stage["planet"], stage[other]) for stage in tables.get("planetary", ()) for other in ("sun", "ring")]
    mates = [second if first == gear else first for first, second in ends if gear in (first, second)]
    # A draft may name a gear that is not there.
    return [mate for mate in mates if mate in tables["gears"]]


def _like(tables: Tables, gear: str) -> dict[str, Any]:
    """Return the keys of its own that a new gear must copy to mesh with this one."""
    own = tables["gears"][gear]
    keys = {key: own[key] for key in (*SIZE_KEYS, "pressure_angle", "profile", "face_width", "backlash") if key in own}
    values = gear_values(tables, gear)
    kind = values.get("kind", "spur")
    if kind not in ROUND_KINDS:
        kind = "helical" if kind == "rack" and values.get("helix_angle") else "spur"
    return keys | ({} if kind == tables.get("defaults", {}).get("kind", "spur") else {"kind": kind})


def open_direction(tables: Tables, gear: str) -> float:
    """Return the direction, in whole degrees, that lies farthest from a gear's mates."""
    taken = [
        rect(1 if pair["driver"] == gear else -1, radians(pair.get("direction", 0.0)))
        for pair in tables.get("pairs", ())
        if gear in (pair["driver"], pair["driven"])
    ]
    ways = [rect(1, radians(angle)) for angle in range(0, 360, 15)]
    return float(
        round(degrees(phase(max(ways, key=lambda way: round(min((abs(way - each) for each in taken), default=0), 9)))))
    )


def mate_teeth(mate: str, figures: dict[str, Any]) -> int:
    """Return a tooth count that suits a new mate of the gear with these dimensions."""
    teeth = figures["teeth"]
    if figures.get("internal") or figures.get("kind") in ("rack", "face"):
        return max(min(teeth // 3, 24), 8)
    return {"ring": max(3 * teeth, teeth + 40), "rack": teeth + 8, "face": 4 * teeth}.get(mate, 30)


def with_mate(tables: Tables, gear: str, mate: str, teeth: int, direction: float) -> tuple[dict[str, Any], str]:
    """Add a gear that `gear` drives, and return its name too."""
    result, (_, stem, keys) = copied(tables), MATES[mate]
    name = free_name(tables, stem)
    own, pair = (
        _like(tables, gear) | keys,
        {"driver": gear, "driven": name} | ({"direction": direction} if direction else {}),
    )
    kind = gear_values(tables, gear).get("kind", "spur")
    if mate == "gear" and kind in ("bevel", "worm", "worm_wheel"):
        own["kind"] = _PARTNERS[kind]
        if kind != "bevel":
            own.pop("face_width", None)
        # A further mate must be like the first.
        for other in tables.get("pairs", ()):
            if kind != "worm" and gear in (other["driver"], other["driven"]):
                first = gear_values(tables, other["driven" if other["driver"] == gear else "driver"])
                own |= {key: first[key] for key in ("teeth", "hand", "pitch_diameter") if key in first}
                pair |= {key: other[key] for key in ("shaft_angle",) if key in other}
    if mate == "crossed" and kind == "worm":
        own.pop("face_width", None)
    elif mate == "crossed":
        pair["shaft_angle"] = 45.0 if kind == "spur" else 90.0
    result["gears"][name] = {"teeth": teeth, **own}
    result.setdefault("pairs", []).append(pair)
    return without_idle_keys(result), name


def with_shaft_mate(tables: Tables, gear: str, teeth: int) -> tuple[dict[str, Any], str]:
    result, name = copied(tables), free_name(tables, "pinion")
    like = _like(tables, gear) | {
        key: value
        for key, value in tables["gears"][gear].items()
        if key in ("bore", "keyway", "key_type", "key_count", "helix_angle")
    }
    if gear_values(tables, gear).get("kind") == "worm":
        like.pop("face_width", None)
    result["gears"][name] = {"teeth": teeth, **like, "on_shaft_of": gear}
    return without_idle_keys(result), name


def with_pair(tables: Tables, driver: str, driven: str) -> dict[str, Any]:
    result = copied(tables)
    result.setdefault("pairs", []).append({"driver": driver, "driven": driven})
    return result


def with_stage(tables: Tables, sun: str, planet_teeth: int, count: int) -> dict[str, Any]:
    """Put planets and a ring around a gear."""
    result, like = copied(tables), _like(tables, sun)
    planet, ring = free_name(tables, "planet"), free_name(tables, "ring")
    result["gears"][planet] = {"teeth": planet_teeth, **like}
    teeth = gear_values(tables, sun).get("teeth", 0) + 2 * planet_teeth
    result["gears"][ring] = {"teeth": teeth, "internal": True, **like, "shift": "auto"}
    result.setdefault("planetary", []).append({"sun": sun, "planet": planet, "ring": ring, "count": count})
    return without_idle_keys(result)


def without_row(tables: Tables, section: str, index: int) -> dict[str, Any]:
    result = copied(tables)
    del result[section][index]
    return result


def without_gears(tables: Tables, gears: Collection[str]) -> dict[str, Any]:
    """Remove gears with the pairs and stages that they are in, and every mention of them."""
    result = copied(tables)
    result["gears"] = {name: own for name, own in result["gears"].items() if name not in gears}
    if not result["gears"]:
        raise GearwrightError("A design needs a gear. To remove the last, delete its objects.")
    for section in ("pairs", "planetary"):
        result[section] = [
            row for row in result.get(section, ()) if not any(row.get(key) in gears for key in REFERENCES)
        ]
    for table in referring_tables(result):
        for key in [key for key in REFERENCES if table.get(key) in gears]:
            del table[key]
    return result


def renamed(tables: Tables, old: str, new: str) -> dict[str, Any]:
    if new != old and new in tables["gears"]:
        raise GearwrightError(f'There is a gear called "{new}" already. Choose another name.')
    result = copied(tables)
    result["gears"] = {new if name == old else name: own for name, own in result["gears"].items()}
    for table in referring_tables(result):
        table.update({key: new for key in REFERENCES if table.get(key) == old})
    return result


def starting_table(key: str, figures: dict[str, Any]) -> dict[str, Any]:
    """Return values with which an optional table fits a gear of these dimensions."""
    module, bore, face = figures.get("module", 1.0), figures.get("bore", 0.0), figures.get("face_width", 10.0)
    root = figures.get("root_diameter", bore + 12 * module)
    width, depth = figures.get("keyway", (bore / 4, bore / 8))
    inner = bore + 2 * depth
    has_web = "root_diameter" in figures and not figures.get("internal")
    tables = {
        "keyway": {"width": width or module, "depth": depth or module},
        "hub": {"diameter": inner + 0.35 * (root - inner), "length": 1.5 * face},
        "rim": {"thickness": min(3 * module, (root - inner) / 5)} | ({"web": 0.4 * face} if has_web else {}),
        "load": {"rpm": 1450.0},
    }
    return {name: float(f"{value:.3g}") for name, value in tables.get(key, {}).items()}
