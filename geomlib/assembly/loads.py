"""What each pair of a train carries. A load that one pair states passes, without losses, to all that it drives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isclose, tau

from ..design.model import Load
from ..errors import GearwrightError, figure
from ..families.common.protocol import Pairing
from .graph import groups, walk
from .links import MeshLink, coaxial_links
from .model import Assembly

# The keys that describe one pair's teeth, and so do not pass on.
_OWN = ("bending_stress", "form_factor", "contact_factor")


@dataclass(frozen=True)
class PairLoad:
    """A pair at work. `speed` is that of its pitch line in m/s, and `rpm` that of its two gears against each other.

    A force F on the teeth passes the power F · `power_speed`. That is `speed`, except in a planetary stage, where
    `paths` planets share the work and the carrier moves. `power` is in watts. Pairs of one `train` share it.
    """

    pairing: Pairing
    load: Load
    train: int
    rpm: tuple[float, float]
    speed: float
    power_speed: float
    paths: int
    power: float | None


def pair_loads(assembly: Assembly) -> list[PairLoad]:
    """Return the load on each pair that moves in a train whose speed some load gives."""
    design = assembly.design
    meshes = [MeshLink(each) for each in {mesh.pairing.pair.names: mesh.pairing for mesh in assembly.meshes}.values()]
    if not any(link.pairing.pair.load for link in meshes):
        return []
    links, found = [*meshes, *coaxial_links(design)], []
    for train, members in enumerate(groups(assembly.forms, links)):
        own = [link for link in meshes if link.names[0] in members]
        if (input_rpm := _input_rpm(assembly, own)) is None:
            continue
        # Each pair takes the load of the nearest pair that has one, on the way from the first that states a speed.
        start = next(link for link in own if link.pairing.pair.load and link.pairing.pair.load.rpm)
        carried: dict[str, tuple[Load, float | None]] = {}
        for link, known, new in walk(start.names[:1], [start, *(each for each in links if each is not start)]):
            load, power = carried.get(known, (Load(), None))
            if isinstance(link, MeshLink):
                load, power = _merged(assembly, link.pairing, input_rpm, load, power)
                found.append(_duty(assembly, link.pairing, load, train, input_rpm, power))
            passed = replace(load, **dict.fromkeys(_OWN)), power
            carried = {known: passed, **carried, **({new: passed} if new else {})}
    return [pair_load for pair_load in found if pair_load.speed > 0]


def _driver_speed(assembly: Assembly, pairing: Pairing) -> float:
    """Return the speed of the gear that a load's rpm is of: the driver, a rack's gear, or a sun or ring."""
    pair = pairing.pair
    names = next(
        ((stage.sun, stage.ring) for stage in assembly.design.planetary if stage.place == pair.place), pair.names
    )
    turning = (abs(assembly.speed(name)) for name in names if assembly.parts[name].form.heading is None)
    return next((speed for speed in turning if speed > 1e-12), 0.0)


def _input_rpm(assembly: Assembly, links: Sequence[MeshLink]) -> float | None:
    result = first = None
    for pairing in (link.pairing for link in links):
        load, speed = pairing.pair.load, _driver_speed(assembly, pairing)
        if not (load and load.rpm):
            continue
        if not speed:
            raise load.refuse("rpm", "is for gears that stand still. Remove it.")
        if result is None:
            result, first = load.rpm / speed, load
        elif first and not isclose(load.rpm / speed, result, rel_tol=0.01):
            raise load.refuse(
                "rpm", f"disagrees with {first.quote('rpm')}. Use {figure(result * speed)}, or leave it out."
            )
    for load in (link.pairing.pair.load for link in links):
        if result is None and load and load.stated.keys() != {"torque"}:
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
    by_torque = own.torque and own.torque * _driver_speed(assembly, pairing) * input_rpm * tau / 60
    values = {name: getattr(own, name) for name in own.stated}
    merged = replace(passed, place=own.place, stated={**passed.stated, **own.stated}, **values)
    return merged, 1000 * own.power if own.power else by_torque or power


def _duty(
    assembly: Assembly, pairing: Pairing, load: Load, train: int, input_rpm: float, power: float | None
) -> PairLoad:
    pair, radians = pairing.pair, input_rpm * tau / 60
    stage = next((stage for stage in assembly.design.planetary if stage.place == pair.place), None)
    around = assembly.speed(stage.carrier) if stage else 0.0
    rates = [abs(assembly.speed(name) - around) for name in pair.names]
    speed = power_speed = rates[0] * radians * pairing.rolling[0] / 1000
    if stage:
        # A planet's two meshes push its carrier with twice the force of one.
        orbit = float(assembly.parts[stage.planet].mount[0, 3])
        power_speed = stage.count * (2 * abs(around) * radians * orbit / 1000 or speed)
    rpm = [
        rate * input_rpm if assembly.parts[name].form.heading is None else 0.0
        for rate, name in zip(rates, pair.names, strict=True)
    ]
    return PairLoad(pairing, load, train, (rpm[0], rpm[1]), speed, power_speed, stage.count if stage else 1, power)
