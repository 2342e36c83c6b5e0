"""The report's entry on what a printed gearbox bears, and what that rests on."""

from collections.abc import Iterator
from math import floor, log10
from typing import Any

from ..design.processes import PROCESSES
from ..errors import figure, listed
from ..loads.printed import PrintedRating, ToothLimit, rate_printed
from ..machine.assembly import Assembly
from ..machine.summary import output_of, percent
from ..rating.factors import PLANET_SHARING, REVERSED_BENDING
from ..rating.materials import material_of

# A sentence gives a load to so many digits, rounded down.
_DIGITS = 3


def printed_figures(assembly: Assembly) -> dict[str, Any] | None:
    """Return nothing unless the design is printed, and has a mesh."""
    process = PROCESSES[assembly.design.making.process]
    if not (process.is_printer and assembly.pairings):
        return None
    rating = rate_printed(assembly, process.material)
    output_key = f"output_{_quantity(assembly, output_of(assembly))}"
    figures: dict[str, Any] = {"verdict": _verdict(assembly, rating) + _overload_text(rating)}
    weakest = rating.weakest
    if weakest and weakest.output_load and rating.loading and not rating.unrated:
        figures[output_key] = weakest.output_load
        if rating.loading.input_load:
            figures[f"input_{_quantity(assembly, assembly.input)}"] = weakest.output_load * rating.loading.input_load
        figures |= {"limiting_gear": weakest.gear, "limiting_mate": _mate(weakest)}
    return figures | {
        "teeth": [_row(tooth, output_key) for tooth in rating.teeth],
        "unrated": [
            {"driver": driver, "driven": driven, "reason": reason}
            for (driver, driven), reason in rating.unrated.items()
        ],
        "notes": list(_notes(assembly, rating, process.material)),
    }


def _quantity(assembly: Assembly, name: str) -> str:
    return "force" if assembly.parts[name].joint.slides else "torque"


def _mate(tooth: ToothLimit) -> str:
    return tooth.pair[1 - tooth.pair.index(tooth.gear)]


def _row(tooth: ToothLimit, output_key: str) -> dict[str, Any]:
    return {
        "gear": tooth.gear,
        "mate": _mate(tooth),
        "material": tooth.material or None,
        "stress": tooth.stress,
        "form_factor": tooth.form_factor,
        "allowed_force": tooth.allowed_force,
        output_key: tooth.output_load,
    }


def _load_text(assembly: Assembly, load: float) -> str:
    output = output_of(assembly)
    decimals = _DIGITS - 1 - floor(log10(load))
    amount = figure(floor(load * 10**decimals) / 10**decimals, decimals)
    return f"{amount} {'N' if assembly.parts[output].joint.slides else 'N·m'} at {output}"


def _verdict(assembly: Assembly, rating: PrintedRating) -> str:
    weakest = rating.weakest
    limit = ""
    if weakest and weakest.output_load:
        tooth = f"{'the teeth of ' if weakest.form_factor else ''}{weakest.gear} in mesh with {_mate(weakest)}"
        limit = f"{_load_text(assembly, weakest.output_load)}, limited by {tooth}"
    if rating.unrated:
        meshes = listed([f"{driver} on {driven}" for driver, driven in rating.unrated])
        unknown = f"What the printed gearbox bears is not known, as there is no rating for {meshes}."
        return f"{unknown} It may be far less than its other meshes allow, which is {limit}." if limit else unknown
    if not limit:
        return "What the printed gearbox bears is not known, as no teeth carry a torque from its input to its output."
    return f"The printed gearbox bears {limit}."


def _overload_text(rating: PrintedRating) -> str:
    excesses = {tooth: (tooth.stated_force or 0.0) / tooth.allowed_force for tooth in rating.teeth}
    if max(excesses.values(), default=0.0) <= 1:
        return ""
    worst = max(excesses, key=excesses.__getitem__)
    return f" The stated load is too great: it is {figure(excesses[worst], 2)} times what {worst.gear} bears."


def _notes(assembly: Assembly, rating: PrintedRating, usual_material: str) -> Iterator[str]:
    if any(tooth.form_factor for tooth in rating.teeth):
        yield "This is Lewis's formula for bending, with the whole force on the tip of one tooth. No gear was tested."
    if not all(tooth.form_factor for tooth in rating.teeth):
        yield (
            "A cycloidal disc and its pins are rated by their contact pressure, and pins that stand free also by the "
            "bending at their feet. Half the pins are taken to bear, at any speed. No drive was tested."
        )
    if rating.teeth:
        yield from _material_notes(assembly, rating, usual_material)
        yield from _load_notes(assembly, rating)
    yield "Shafts, flats, keys, the pins of planets, rims and the frame are not rated, nor are wear, heat and creep."


def _material_notes(assembly: Assembly, rating: PrintedRating, usual_material: str) -> Iterator[str]:
    gears = assembly.design.gears
    if any(tooth.material and not gears[tooth.gear].material for tooth in rating.teeth):
        yield f"Gears that name no material are taken to be {usual_material}."
    bases: dict[tuple[str, float, str], dict[str, None]] = {}
    for tooth in rating.teeth:
        bases.setdefault((tooth.material, tooth.stress, tooth.source), {})[tooth.gear] = None
    for (material, stress, source), names in bases.items():
        yield f"The allowable stress of {material or listed(list(names))} is {figure(stress)} MPa: {source}."
    named = [tooth for tooth in rating.teeth if gears[tooth.gear].material and not tooth.is_stress_stated]
    if bulk := list(dict.fromkeys(tooth.material for tooth in named if not material_of(gears[tooth.gear]).printed)):
        yield f"The stress of {listed(bulk)} is that of solid stock. A print of it is weaker."
    yield (
        "Teeth are taken to be printed solid, and to stay at room temperature. The margin to a material's strength is "
        "an assumed allowance for fatigue and for the notch at the root, and promises no life."
    )


def _load_notes(assembly: Assembly, rating: PrintedRating) -> Iterator[str]:
    if rating.is_running:
        yield "The speed, the shock and the safety of the design's load are counted in."
    else:
        yield "The figures are for slow, steady running. Give a pair a load with an rpm, to count the speed in."
    if idlers := list(dict.fromkeys(tooth.gear for tooth in rating.teeth if tooth.is_reversed)):
        yield f"Teeth of {listed(idlers)} are bent both ways, and are assumed to bear {REVERSED_BENDING} of the force."
    if any(assembly.design.copies(tooth.gear) > 1 for tooth in rating.teeth):
        yield f"The busiest planet is assumed to carry {PLANET_SHARING} times its share."
    if not rating.loading:
        return
    if rating.loading.efficiency:
        yield (
            f"Tooth forces include the losses at an efficiency of {percent(rating.loading.efficiency)}. A pair that "
            "states no efficiency has that of oiled gears, and dry prints lose more."
        )
    else:
        yield "The input cannot drive the output, so the tooth forces are those without friction."
    if idle := list(dict.fromkeys(" on ".join(tooth.pair) for tooth in rating.teeth if tooth.output_load is None)):
        yield f"No torque reaches the output through {listed(idle)}. A load that is taken off there is not counted."
