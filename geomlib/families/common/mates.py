"""What mates of every family take from each other, and must agree on."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from math import degrees, isclose
from typing import TypeVar

from ...bodies.blank import Blank
from ...design import Design, Pair
from ...design.part_keys import PartKeys
from ...errors import Fault, GearwrightError, figure
from .spec import GearSpec

AnyGear = TypeVar("AnyGear", bound=PartKeys)
Mates = dict[str, list[str]]

LOW_CONTACT_RATIO = 1.2


def mates_of(names: Mapping[str, object], pairs: Sequence[Pair]) -> Mates:
    mates: Mates = {name: [] for name in names}
    for pair in pairs:
        mates[pair.driver].append(pair.driven)
        mates[pair.driven].append(pair.driver)
    return mates


def members(design: Design, *keys: type[AnyGear]) -> tuple[dict[str, AnyGear], list[Pair]]:
    """Return the gears that have these tables of keys, and the pairs among them."""
    gears = {name: gear for name, gear in design.gears.items() if isinstance(gear, keys)}
    return gears, [pair for pair in design.pairs if pair.driver in gears and pair.driven in gears]


def spread(values: dict[str, float], mates: Mates, take: Callable[[str, str], float | None]) -> None:
    """Pass values from mate to mate. `take(giver, taker)` is the taker's value, or None if nothing passes."""
    queue = list(values)
    for giver in queue:
        for taker in mates[giver]:
            if taker not in values and (value := take(giver, taker)) is not None:
                values[taker] = value
                queue.append(taker)


def spread_opposites(values: dict[str, float], mates: Mates) -> dict[str, float]:
    spread(values, mates, lambda giver, taker: 0.0 - values[giver])
    return values


def refuse_keys(pair: Pair, reasons: Mapping[str, str]) -> None:
    for key, reason in reasons.items():
        if key in pair.stated and pair.value_of(key):
            raise pair.refuse(key, reason)


def refuse_pairs(design: Design, names: Collection[str], what: str) -> None:
    """Refuse a pair with one of these parts, which have no teeth."""
    for pair in design.pairs:
        if name := next((name for name in pair.names if name in names), None):
            raise GearwrightError(
                f"{pair.place}: {name} is {what}, which meshes with nothing. Remove the pair, and give it on_shaft_of."
            )


def thickness_beside(design: Design, part: PartKeys, earlier: Mapping[str, Blank], usual: float) -> float:
    """Return that of a flat part on a gear's shaft. Unless it states one, a laser cuts it from that gear's sheet."""
    host = earlier.get(part.on_shaft_of or "")
    sheet = host.dimensions.face_width if host and design.making.process == "laser" else None
    return part.face_width or sheet or usual


def check_mesh(pair: Pair, faults: Iterator[str]) -> None:
    if fault := next(faults, None):
        raise GearwrightError(f"{pair.place}: {pair.subject} cannot mesh: {fault}")


def size_faults(first: GearSpec, second: GearSpec) -> Iterator[str]:
    if not isclose(first.module, second.module, rel_tol=1e-6):
        sizes = " and ".join(spec.gear.quote(spec.gear.size_key) for spec in (first, second))
        yield f"{sizes} give teeth of different size. Use a normal module of {figure(first.module, 8)} for both."
    if not isclose(first.pressure_angle, second.pressure_angle, rel_tol=1e-6):
        angles = " and ".join(spec.gear.quote("pressure_angle") for spec in (first, second))
        wanted = figure(degrees(first.pressure_angle), 6)
        yield f"{angles} give different flanks. Use a normal pressure angle of {wanted} for both."


def helix_faults(first: GearSpec, second: GearSpec, fitting: float) -> Iterator[str]:
    if abs(second.helix_angle - fitting) > 1e-9:
        yield (
            f"{first.gear.place}.helix_angle = {figure(degrees(first.helix_angle))} needs "
            f"{second.gear.place}.helix_angle = {figure(degrees(fitting))}, not "
            f"{figure(degrees(second.helix_angle))}. Use that, or leave it out."
        )


def contact_faults(ratio: float, remedy: str) -> list[Fault]:
    if ratio >= LOW_CONTACT_RATIO:
        return []
    effect = "the drive is interrupted between teeth" if ratio < 1 else "it will run roughly"
    text = f"the contact ratio is {figure(ratio, 3)}, so {effect}. For {LOW_CONTACT_RATIO} or more, use {remedy}."
    return [("low_contact_ratio", text)]
