"""The report: dimensions, measurements, speeds and warnings, as JSON data."""

from collections.abc import Mapping
from math import tau
from typing import Any

from ..design.keys import NONE
from ..design.part_keys import PartKeys
from ..families.common.pairing import Pairing
from ..hardware.fits import hole_limits
from ..loads.loaded_contacts import contact_notices, loaded_contacts
from ..loads.machine_rating import MachineRating
from ..loads.ratings import rate
from ..loads.statics import Statics, power_flow
from ..loads.weights import weight_drives
from ..machine.assembly import Assembly
from ..machine.parts import Supply
from ..machine.summary import output_of, summary
from ..solver.advice import warnings
from ..solver.jams import jams_among
from .figures import body_figures
from .linkages import linkage_figures
from .printed_strength import printed_figures


def report(assembly: Assembly) -> dict[str, Any]:
    design = assembly.design
    pairings = assembly.pairings
    ratings = rate(assembly)
    strengths = {
        rating.pair_load.pairing.pair.names: {"strength": rating.data()}
        | ({rating.pair_load.load.method: rating.factors.data()} if rating.factors else {})
        for rating in ratings
    }
    contacts = loaded_contacts(assembly)
    notices = [*warnings(assembly), *(notice for rating in ratings for notice in rating.notices)]
    notices += [notice for entry in contacts.items() for notice in contact_notices(*entry)]
    machine = MachineRating(assembly, ratings)
    notices += machine.notices()
    weights = weight_drives(assembly)
    notices += [notice for weight in weights for notice in weight.notices()]
    train = power_flow(assembly, assembly.input, output_of(assembly))
    statics = train.statics if train else None
    data = {
        "name": design.name,
        "summary": summary(assembly),
        "input": assembly.input,
        "power": machine.power_figures(),
        **({"rating": overall} if (overall := machine.data()) else {}),
        **({"printed": printed} if (printed := printed_figures(assembly)) else {}),
        "gears": {name: _gear(assembly, name) | _motion(assembly, name, statics) for name in design.gears},
        "carriers": {
            name: {"planets": list(carrier.planets), "count": carrier.count}
            | {"angles": [360 * float(place) for place in assembly.planet_places[name]]}
            | _motion(assembly, name, statics)
            for name, carrier in design.carriers.items()
        },
        "pairs": [
            {"driver": driver, "driven": driven, **pairing.figures()}
            | _loading(assembly, pairing, statics)
            | machine.pair_figures((driver, driven))
            | strengths.get((driver, driven), {})
            | ({"loaded": contacts[driver, driven].data()} if (driver, driven) in contacts else {})
            for (driver, driven), pairing in pairings.items()
        ],
        "planetary": [
            {key: stage.value_of(key) for key in ("sun", "planet", "ring", "carrier", "count", "fixed")}
            | {"carrier_speed": assembly.speed(stage.carrier)}
            for stage in design.stages
        ],
        **({"linkages": linkage_figures(assembly)} if assembly.linkages else {}),
        **({"weights": [weight.data() for weight in weights]} if weights else {}),
        **({"shafts": {name: shaft.data() for name, shaft in machine.shafts.items()}} if machine.shafts else {}),
        **({"housing": housing} if (housing := machine.housing_figures()) else {}),
        **_components(assembly),
        "jams": bool(jams_among(assembly, notices)),
        "warnings": [notice.data() for notice in notices],
    }
    return rounded(data)


def _gear(assembly: Assembly, name: str) -> dict[str, Any]:
    figures = body_figures(assembly.parts[name].body)
    if brought := assembly.companion_sets.get(name):
        figures = figures | dict(brought.figures)
    if hub := assembly.resolved.gears[name].hub:
        figures = figures | {"hub_diameter": hub.diameter} | ({"hub_length": hub.length} if hub.length else {})
    return figures | fit_figures(assembly.design.gears[name], figures)


def fit_figures(gear: PartKeys, figures: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fits of the bore and of the keyway's width, with their limits as far as the table goes."""
    found: dict[str, Any] = {}
    bore, width = figures.get("bore", 0.0), figures.get("keyway", [0.0])[0]
    for name, fit, size in (("bore", gear.bore_fit, bore), ("keyway", gear.keyway_fit, width)):
        if fit != NONE and size:
            found[f"{name}_fit"] = fit.upper()
            if limits := hole_limits(fit, size):
                found[f"{name}_limits"] = [size + limit for limit in limits]
    return found


def _components(assembly: Assembly) -> dict[str, Any]:
    """Return the joined gears and the parts of the frame, if there are any."""
    frame: dict[str, Any] = {}
    for part in assembly.added.values():
        if part.item and not (part.whole or part.in_linkage):
            row = {"description": part.item.description, "bought": part.item.supply is not Supply.MADE, "count": 0}
            frame.setdefault(part.body_name, row)["count"] += 1
    return {key: value for key, value in (("joined", dict(assembly.joined_to)), ("frame", frame)) if value}


def _motion(assembly: Assembly, name: str, statics: Statics | None) -> dict[str, float]:
    torque = statics and statics.torques[name] * assembly.mechanism.sense(name) / assembly.design.copies(name)
    if assembly.parts[name].joint.turns:
        return {"speed": assembly.speed(name)} | ({} if torque is None else {"torque": torque})
    return {"travel": assembly.speed(name) * tau} | ({} if torque is None else {"force": 1000 * torque})


def _loading(assembly: Assembly, pairing: Pairing, statics: Statics | None) -> dict[str, float]:
    if not statics:
        return {}
    names = pairing.pair.names
    force = 1000 * statics.forces[names] / max(map(assembly.design.copies, names))
    return {"tooth_force": force, "power_share": statics.shares[names]}


def rounded(data: Any) -> Any:
    """Return JSON data with plain floats, free of the noise in their last digits."""
    if isinstance(data, Mapping):
        return {key: rounded(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [rounded(value) for value in data]
    if isinstance(data, float):
        return 0.0 if abs(data) < 1e-13 else float(f"{data:.12g}")
    return data
