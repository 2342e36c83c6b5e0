"""What each pair of a train carries. A load that one pair states passes, without losses, to all that it drives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isclose, tau

from ..cache import cached
from ..design.keys import AUTO, keys_of
from ..design.load_keys import Load
from ..errors import GearwrightError, figure
from ..families.common.pairing import Pairing
from ..graphs import groups, walk
from ..machine.assembly import Assembly
from ..machine.links import MeshLink, ShaftLink, shaft_links
from ..machine.timekeeping import stages_from
from ..machine.weights import weights_of
from ..rating.methods import is_for_other_pairs, method_for
from .statics import statics_that_load

# The keys that describe one pair's teeth, and so do not pass on.
_OWN = (
    "bending_stress",
    "form_factor",
    "contact_factor",
    "face_load_factor",
    "bearing_span",
    "shaft_diameter",
    "pinion_offset",
    "layout_factor",
    "optimised",
    "factors",
)


@dataclass(frozen=True)
class PairLoad:
    """A pair at work. `speed` is that of its pitch line in m/s, and `rpm` that of its two gears against each other.

    A force F on the teeth passes the power F · `power_speed`. That is `speed`, except where `paths` planets share
    the work, a carrier moves or power circulates. `power` is in watts. Pairs of one `train` share it.
    The `load` names the method that rates this pair, and never "auto".
    """

    pairing: Pairing
    load: Load
    train: int
    # The speed of the design's input while the pair runs so.
    input_rpm: float
    rpm: tuple[float, float]
    speed: float
    power_speed: float
    paths: int
    power: float | None


def pair_loads(assembly: Assembly) -> list[PairLoad]:
    """Return the load on each pair that moves in a train whose speed some load gives."""
    design = assembly.design
    meshes = [MeshLink(pairing) for pairing in assembly.pairings.values()]
    if not any(link.pairing.pair.load for link in meshes):
        return []
    links = [*meshes, *shaft_links(design)]
    found = []
    links += [ShaftLink((carrier, planet), "") for planet, carrier in design.carrier_of.items()]
    for train, members in enumerate(groups(design.members, links)):
        own = [link for link in meshes if link.names[0] in members]
        if (input_rpm := _input_rpm(assembly, own)) is None:
            continue
        # Each pair takes the load of the nearest pair that has one, on the way from the first that states a speed.
        start = next(link for link in own if link.pairing.pair.load and link.pairing.pair.load.rpm)
        carried: dict[str, tuple[Load, float | None]] = {}
        for link, known, new in walk(start.names[:1], [start, *(other for other in links if other is not start)]):
            load, power = carried.get(known, (Load(), None))
            if isinstance(link, MeshLink):
                load, power = _merged(assembly, link.pairing, input_rpm, load, power)
                found.append(_duty(assembly, link.pairing, load, train, input_rpm, power))
            passed = _passed(load), power
            carried = {known: passed, **carried, **({new: passed} if new else {})}
    return [pair_load for pair_load in found if pair_load.speed > 1e-12]


def _passed(load: Load) -> Load:
    stated = {name: place for name, place in load.stated.items() if name not in _OWN}
    return replace(load, stated=stated, **{name: keys_of(Load)[name].default for name in _OWN})


def static_force(assembly: Assembly, pairing: Pairing) -> float:
    """Return the force on a pair's teeth, at the working circles, from a torque that it states without a speed.

    A pair that states none carries that of a weight, if one drives it.
    """
    if not (pairing.pair.load and (torque := pairing.pair.load.torque)):
        return weight_forces(assembly).get(pairing.pair.names, 0.0)
    pair = pairing.pair
    if not assembly.design.mesh_carrier(pair):
        return 1000 * torque / pairing.coupling.arms[1 if assembly.parts[pair.driver].joint.slides else 0]
    return (
        1000
        * torque
        * _power_of_torque(assembly, pairing)
        * _force(assembly, pairing)
        / max(map(assembly.design.copies, pair.names))
    )


@cached(8)
def weight_forces(assembly: Assembly) -> dict[tuple[str, str], float]:
    """Return the forces that weights put on teeth, without losses. The motion work of a clock has none."""
    forces = dict[tuple[str, str], float]()
    for weight in weights_of(assembly):
        work = weight.winding.torque * abs(assembly.parts[weight.drum].law.rate)
        for link, _, _ in (stages_from(assembly, weight.drum) or ()) if work else ():
            speed = abs(assembly.parts[link.names[0]].law.rate) * link.pairing.coupling.arms[0]
            forces[link.names] = forces.get(link.names, 0.0) + work / speed
    return forces


def _driver(assembly: Assembly, pairing: Pairing) -> tuple[str, float]:
    """Return the gear that a load's rpm and torque are of, with its speed: a driver, a rack's gear, a sun or ring."""
    pair = pairing.pair
    names = pair.loaded_gears or pair.names
    turning = ((name, abs(assembly.speed(name))) for name in names if assembly.parts[name].joint.turns)
    return next((candidate for candidate in turning if candidate[1] > 1e-12), (pair.driver, 0.0))


def _input_rpm(assembly: Assembly, links: Sequence[MeshLink]) -> float | None:
    result = first = None
    for pairing in (link.pairing for link in links):
        load = pairing.pair.load
        speed = _driver(assembly, pairing)[1]
        if not (load and load.rpm):
            continue
        if not speed:
            raise load.refuse("rpm", "is for gears that stand still. Remove it.")
        if result is None:
            result = load.rpm / speed
            first = load
        elif first and not isclose(load.rpm / speed, result, rel_tol=0.01):
            raise load.refuse(
                "rpm", f"disagrees with {first.quote('rpm')}. Use {figure(result * speed)}, or leave it out."
            )
    for load in (link.pairing.pair.load for link in links):
        if result is None and load and load.stated.keys() - {"stiffness_factor"} != {"torque"}:
            raise GearwrightError(f"{load.place}.rpm is missing. Give the driver's speed on one pair of the train.")
    return result


def _merged(
    assembly: Assembly, pairing: Pairing, input_rpm: float, passed: Load, power: float | None
) -> tuple[Load, float | None]:
    """Lay a pair's own load over what reaches it."""
    if (own := pairing.pair.load) is None:
        return passed, power
    if own.power and own.torque:
        raise own.refuse("torque", f"says again what {own.quote('power')} says. Keep one.")
    by_torque = own.torque and own.torque * _power_of_torque(assembly, pairing) * input_rpm * tau / 60
    values = {name: own.value_of(name) for name in own.stated}
    merged = replace(passed, place=own.place, stated={**passed.stated, **own.stated}, **values)
    return merged, 1000 * own.power if own.power else by_torque or power


def _power_of_torque(assembly: Assembly, pairing: Pairing) -> float:
    """Return the train's power, for a radian of its input, at which a load's gear has a torque of 1."""
    name, speed = _driver(assembly, pairing)
    if not assembly.design.mesh_carrier(pairing.pair):
        return speed
    own = next(
        mesh.pairing
        for mesh in assembly.meshes
        if mesh.pairing.pair.place == pairing.pair.place and name in mesh.pairing.pair.names
    )
    torque = _force(assembly, own) * own.coupling.arms[own.pair.names.index(name)] / assembly.design.copies(name)
    return 1 / torque if torque else 0.0


def _force(assembly: Assembly, pairing: Pairing) -> float:
    """Return the force on all copies of a mesh, for a power of 1 N·mm in a radian of the input."""
    statics = statics_that_load(assembly, pairing.pair.names)
    return statics.forces[pairing.pair.names] / statics.power if statics else 0.0


def _duty(
    assembly: Assembly, pairing: Pairing, load: Load, train: int, input_rpm: float, power: float | None
) -> PairLoad:
    design = assembly.design
    pair = pairing.pair
    radians = input_rpm * tau / 60
    mesh = next(row for row in assembly.mechanism.constraints if row.coupling and row.names == pair.names)
    rates = [
        abs(sum(float(gain) * assembly.parts[str(name)].law.rate for name, gain in spin.items())) for spin in mesh.spins
    ]
    speed = power_speed = rates[0] * radians * pairing.coupling.arms[0] / 1000
    paths = max(map(design.copies, pair.names))
    if design.carriers and (force := _force(assembly, pairing)):
        shared = paths * radians / 1000 / force
        power_speed = shared if design.mesh_carrier(pair) else min(shared, speed)
    rpm = [
        rate * input_rpm if assembly.parts[name].joint.turns else 0.0
        for rate, name in zip(rates, pair.names, strict=True)
    ]
    # A method passes along the train only to pairs of its own kind.
    is_passed = not (pair.load and "method" in pair.load.stated)
    if load.method == AUTO or (is_passed and is_for_other_pairs(load.method, pairing.rated_mesh)):
        load = replace(load, method=method_for(pairing.rated_mesh))
    return PairLoad(
        pairing=pairing,
        load=load,
        train=train,
        input_rpm=input_rpm,
        rpm=(rpm[0], rpm[1]),
        speed=speed,
        power_speed=power_speed,
        paths=paths,
        power=power,
    )
