"""Designs a spur pair for a duty: the most compact few that carry it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from math import ceil
from typing import Any

from ..design import Design
from ..design.keys import Table, key, keys_of
from ..design.model import AUTO, FINISHES
from ..design.values import clean_table, make_table
from ..design_files.reading import read_design
from ..errors import GearwrightError, figure
from ..rating.materials import look_up
from .model import Assembly
from .ratings import Rating, rate
from .solving import solve

# The first series of ISO 54, and the small modules in common use.
MODULES = (0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50)

_PINION_TEETH = range(14, 61)
_RATIO_ERROR = 0.02
_FACES = {False: (6, 11), True: (16, 20)}  # modules, for ordinary and for heavy duty
_CONSIDERED, _PROPOSED = 25, 3


@dataclass(frozen=True, kw_only=True)
class Demand(Table):
    power: float = key(float, "What the pair carries", 1.5, unit="kW", limits=(1e-4, 1e4), required=True)
    rpm: float = key(float, "Speed of the driver", 1450.0, limits=(0.01, 1e5), required=True)
    ratio: float = key(float, "Turns of the driver for one of the driven gear", 3.2, limits=(0.1, 10), required=True)
    material: str = key(str, "Of the driver", "SM45C")
    driven_material: str | None = key(str, "Of the driven gear", fallback="the driver's")
    center_distance: float | None = key(float, "Between the axes", unit="mm", limits=(1, 1e4), fallback="the least")
    shock: float = key(float, "Raises the load for bending", 1.0, limits=(1, 10))
    safety: float = key(float, "Asked of bending and contact", 1.0, limits=(0.1, 100))
    oil: str | None = key(str, "For the scoring rating", fallback="scoring is not rated")
    finish: str | None = key(
        str, "Of the flanks: commercial, fine or ground", words=FINISHES, fallback="what the speed calls for"
    )
    heavy: bool = key(bool, "A face of 16 to 20 modules, in place of 6 to 11", False)


@dataclass(frozen=True, eq=False)
class Proposal:
    """`volume` is that of the box around both gears."""

    design: Design
    figures: dict[str, Any]
    volume: float

    def text(self) -> str:
        lists = ("teeth", "shift", "bore", "key", "driven_key")
        each: dict[str, Any] = self.figures | {
            name: [figure(value, 3) for value in self.figures[name]] for name in lists
        }
        return (
            f"Module {figure(each['module'])}, {'/'.join(each['teeth'])} teeth, shift {'/'.join(each['shift'])}, face "
            f"{figure(each['face_width'])} mm, {figure(each['center_distance'], 2)} mm between axes; shafts "
            f"Ø{'/'.join(each['bore'])} with keys {'×'.join(each['key'])} and {'×'.join(each['driven_key'])}; "
            f"{figure(each['rated_kw'], 3)} kW by {each['governs']}"
        )


def read_demand(values: Mapping[str, Any]) -> Demand:
    """Return the demand that these values make; those that are None are not given."""
    given = {name: value for name, value in values.items() if value is not None and name in keys_of(Demand)}
    return make_table(Demand, clean_table(keys_of(Demand), given, "size"), "size")


def propose(demand: Demand) -> list[Proposal]:
    """Return the smallest pair of each of a few modules, smallest first."""
    for kind, name in (("materials", "material"), ("materials", "driven_material"), ("oils", "oil")):
        entry = look_up(kind, demand, name)
        if entry and kind == "materials" and "bending_stress" not in entry:
            raise demand.refuse(name, "has no bending_stress to size by. Name another.")
    found = islice(
        filter(None, (_proposal(demand, *each) for each in _candidates(demand))),
        None if demand.center_distance else _CONSIDERED,
    )
    smallest: dict[float, Proposal] = {}
    for proposal in sorted(found, key=lambda each: each.volume):
        smallest.setdefault(proposal.figures["module"], proposal)
    if not smallest:
        way_out = "a larger center_distance, " if demand.center_distance else ""
        raise GearwrightError(
            f"No spur pair carries {figure(demand.power)} kW at {figure(demand.rpm)} rpm with room for its shafts. Use "
            f"{way_out}stronger materials or a heavy face."
        )
    return list(smallest.values())[:_PROPOSED]


def _candidates(demand: Demand) -> Iterator[tuple[float, tuple[int, int]]]:
    """Yield modules and tooth counts by their centre distance."""
    step_up, ratio = demand.ratio < 1, max(demand.ratio, 1 / demand.ratio)
    counts = [
        (few, round(few * ratio)) for few in _PINION_TEETH if abs(round(few * ratio) / few / ratio - 1) <= _RATIO_ERROR
    ]
    for distance, module, teeth in sorted(
        (module * sum(teeth) / 2, module, teeth) for module in MODULES for teeth in counts
    ):
        if demand.center_distance is None or -0.4 <= (demand.center_distance - distance) / module <= 0.9:
            yield module, (teeth[1], teeth[0]) if step_up else teeth


def _tables(demand: Demand, module: float, teeth: tuple[int, int], face_width: float, bored: bool) -> dict[str, Any]:
    names = ("pinion", "wheel") if teeth[0] <= teeth[1] else ("wheel", "pinion")
    materials = demand.material, demand.driven_material or demand.material
    load = {name: getattr(demand, name) for name in ("rpm", "power", "shock", "safety", "oil") if name in demand.stated}
    distance = {"center_distance": demand.center_distance} if demand.center_distance else {}
    defaults = {"module": module, "face_width": face_width, "shift": AUTO, "backlash": round(0.025 * module, 4)}
    defaults |= {"finish": demand.finish} if demand.finish else {}
    return {
        "name": f"{figure(demand.power)} kW at {figure(demand.rpm)} rpm, {teeth[0]}:{teeth[1]}",
        "defaults": defaults | ({"bore": AUTO, "keyway": True} if bored else {}),
        "gears": {
            name: {"teeth": count, "material": material}
            for name, count, material in zip(names, teeth, materials, strict=True)
        },
        "pairs": [{"driver": names[0], "driven": names[1], **distance, "load": load}],
    }


def _rated(tables: dict[str, Any]) -> tuple[Assembly, Rating] | None:
    try:
        assembly = solve(read_design(tables))
    except GearwrightError:
        return None
    (rating,) = rate(assembly)
    return (assembly, rating) if rating.forces and rating.figures["rated_kw"] >= rating.figures["power_kw"] else None


def _proposal(demand: Demand, module: float, teeth: tuple[int, int]) -> Proposal | None:
    """Every rating grows in step with the face, so the widest face tells the narrowest that serves."""
    narrowest, widest = (modules * module for modules in _FACES[demand.heavy])
    if not (trial := _rated(_tables(demand, module, teeth, widest, bored=False))):
        return None
    step = 1.0 if module >= 1 else 0.1
    needed = max(widest * demand.power / trial[1].figures["rated_kw"], narrowest)
    face_width = round(min(ceil(needed / step) * step, widest), 3)
    tables, finish = _tables(demand, module, teeth, face_width, bored=True), trial[1].figures.get("finish", FINISHES[0])
    # The design states the finish that it needs, so that nothing is assumed when it is rated again.
    tables["defaults"] |= {} if finish == FINISHES[0] else {"finish": finish}
    if not (final := _rated(tables)):
        return None
    assembly, rating = final
    notes = rating.notes if finish == FINISHES[0] else [*rating.notes, f"The rating holds for {finish} flanks only."]
    forms = [assembly.parts[name].form for name in assembly.design.gears]
    gears = [form.figures() for form in forms]
    # Under the roots a keyway needs about a tooth's height of material.
    thin = any(gear["root_diameter"] - gear["bore"] - 2 * gear["keyway"][1] < 4 * module for gear in gears)
    if thin or assembly.notices() or any(notice.code == "rough_finish" for notice in rating.notices):
        return None
    distance, tips = assembly.meshes[0].pairing.figures()["center_distance"], [gear["tip_diameter"] for gear in gears]
    figures = {"module": module, "face_width": face_width, "center_distance": distance, "ratio": teeth[1] / teeth[0]}
    figures |= {name: [gear[name] for gear in gears] for name in ("teeth", "shift", "bore")}
    figures |= {name: rating.figures[name] for name in ("key", "driven_key", "rated_kw", "governs")}
    return Proposal(assembly.design, figures | {"notes": notes}, (distance + sum(tips) / 2) * max(tips) * face_width)
