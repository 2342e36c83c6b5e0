"""The rig for a set of parts: where each pivot stands, its law of motion, and what the user should know."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import degrees, tau
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import GearwrightError, Notice, figure, listed, rounded_down
from ..families import likeness_of
from ..identifying.ranking import identify_row
from ..kinematics.laws import Law
from .contacts import Contact, contact_of
from .parts import ImportedGear, ImportedPart, are_coaxial
from .spacing import PairDistance, clearance_of, correction, distance_of, spacing_of
from .train import ImportedTrain

# How far base pitches differ, as a share, before a pair is said not to run evenly.
_CONJUGATE = 0.01


@dataclass(frozen=True)
class RigRequest:
    """Without `turns` the input makes one, or as much of it as a rack allows.

    Without an `input`, the `active` part is that if it can be.
    """

    input: str | None = None
    held: Sequence[str] = ()
    turns: float | None = None
    move: bool = False
    active: str | None = None


@dataclass(frozen=True, eq=False)
class RigPivot:
    """`parts` turn about the Z of `frame`, or slide along its X. On a `carrier`, the law is relative to that."""

    name: str
    frame: Floats
    law: Law
    slides: bool
    carrier: str | None
    parts: tuple[str, ...]
    size: float


@dataclass(frozen=True, eq=False)
class Plan:
    """`moves` are made before the parts go to their `pivots`, of which the carriers come first."""

    pivots: list[RigPivot]
    moves: Mapping[str, Floats]
    turns: float
    data: dict[str, Any]


def plan_rig(parts: Sequence[ImportedPart], request: RigRequest) -> Plan:
    gears, notices = _gears(parts)
    others = [part for part in parts if part.name not in gears]
    train = ImportedTrain(gears, others, request.input, request.held, request.active)
    riders = _riders(train, others)
    pairs = [(contact, spacing_of(contact)) for contact in _from_input(train)]
    moves = _moves(train, pairs) if request.move else {}
    gears = {name: gear.moved(moves[name]) if name in moves else gear for name, gear in gears.items()}
    pairs = [(_among(contact, gears), spacing) for contact, spacing in pairs]
    phases = _phases(train, pairs)
    turns, overrun = _turns(train, [contact for contact, _ in pairs], request.turns)
    entries = [_pair_data(*pair, phases) for pair in pairs]
    notices += [*train.notices, *overrun, *_pair_notices(pairs, entries, request.move)]
    if still := [
        name for name in gears if not train.speed(name) and name not in train.held and name not in train.carrier_of
    ]:
        message = f"Nothing drives {listed(still)} from {train.input}. Move them into mesh, or rig them on their own."
        notices.append(Notice("unconnected", message))
    if idle := [other.name for other in others if other.name not in riders and not gears.keys() & {*other.ancestors}]:
        more = f" and {len(idle) - 5} more" if len(idle) > 5 else ""
        message = f"No teeth were found on {', '.join(idle[:5])}{more}. Parent what should turn to its gear."
        notices.append(Notice("no_gear", message))
    if (scale := identify_row(train.row(train.input)).scale) != 1:
        message = f"The gears seem to be {figure(1 / scale)} times their true size. Distances are given as they stand."
        notices.append(Notice("unit_scale", message))
    data = {
        "input": train.input,
        "held": train.held,
        "turns": turns,
        "gears": {name: _gear_data(train, gear, phases, moves) for name, gear in gears.items()},
        "carriers": {
            name: {
                "planets": list(carrier.planets),
                "suns": list(carrier.suns),
                "rings": list(carrier.rings),
                "speed": _speed(train, name),
            }
            for name, carrier in train.carriers.items()
        },
        "pairs": entries,
        "shafts": [list(shaft) for shaft in (*train.shafts, *((member, name) for name, member in riders.items()))],
        "warnings": [notice.data() for notice in notices],
    }
    moves |= {name: moves[member] for name, member in riders.items() if member in moves}
    return Plan(list(_pivots(train, gears, riders, phases)), moves, turns, data)


def _gears(parts: Sequence[ImportedPart]) -> tuple[dict[str, ImportedGear], list[Notice]]:
    gears, notices = {}, []
    for part, rows in ((part, part.rows) for part in parts):
        if all(are_coaxial(rows[0], row) for row in rows[1:]):
            gears |= {part.name: ImportedGear(part, tuple(rows))} if rows else {}
        else:
            message = (
                f"{part.name} holds several gears. Separate them first: in Edit Mode, Mesh > Separate > By Loose Parts."
            )
            notices.append(Notice("no_gear", message))
    if not gears:
        names = [part.name for part in parts]
        none = f"No teeth were found on {listed(names)}." if 0 < len(names) < 6 else "No gear was found."
        raise GearwrightError(notices[0].message if notices else f"{none} Each gear must be a mesh object of its own.")
    return gears, notices


def _riders(train: ImportedTrain, others: Sequence[ImportedPart]) -> dict[str, str]:
    """Return the member that each part without teeth goes with: a carrier that it is, or a gear whose shaft it is."""
    riders = {}
    for part in (other for other in others if not train.gears.keys() & {*other.ancestors}):
        through = (
            name
            for name, gear in train.gears.items()
            if not gear.slides and part.reach_about(gear.frame) < gear.rows[0].root and part.runs_through(gear.rows[0])
        )
        if member := train.holders.get(part.name) or next(through, None):
            riders[part.name] = member
    return riders


def _from_input(train: ImportedTrain) -> list[Contact]:
    """Return the pairs in the order in which the motion reaches them, each with its driver first."""
    reached, ordered, left = [train.input], list[Contact](), list(train.pairs)
    links = [
        *train.shafts,
        *((carrier.name, planet) for carrier in train.carriers.values() for planet in carrier.planets),
    ]
    for name in reached:
        for contact in [contact for contact in left if name in contact.names]:
            left.remove(contact)
            turned = contact if contact.names[0] == name else _reversed(contact)
            ordered.append(turned)
            if turned.names[1] not in reached:
                reached.append(turned.names[1])
        reached += [other for link in links if name in link for other in link if other not in reached]
    return ordered + left


def _reversed(contact: Contact) -> Contact:
    both = {"gears": contact.gears[::-1], "numbers": contact.numbers[::-1]}
    return replace(contact, normal=-contact.normal, miss=-contact.sense * contact.miss, **both)


def _among(contact: Contact, gears: Mapping[str, ImportedGear]) -> Contact:
    moved = gears[contact.names[0]], gears[contact.names[1]]
    return contact if moved == contact.gears else contact_of(moved, contact.numbers) or contact


def _moves(train: ImportedTrain, pairs: Sequence[tuple[Contact, PairDistance]]) -> dict[str, Floats]:
    """A driven gear takes along all on its axis and all that it drives. An axis is moved by its first pair alone."""
    moves: dict[str, Floats] = {}

    def settle(name: str, move: Floats) -> None:
        row, carrier = train.row(name), train.carrier_of.get(name)
        on_axis = (
            gear for gear in train.gears if are_coaxial(row, train.row(gear)) and train.carrier_of.get(gear) is carrier
        )
        moves.update({gear: move for gear in (name, *on_axis) if gear not in moves})
        moves.update(
            {
                carrier.name: move
                for carrier in train.carriers.values()
                if carrier.rings[0] in moves and carrier.name not in moves
            }
        )

    for contact, spacing in pairs:
        driver, driven = contact.names
        if driver not in moves:
            settle(driver, np.zeros(3))
        own = correction(contact, spacing) if spacing.state(contact) != "ok" else 0.0
        if driven not in moves:
            settle(driven, moves[driver] + own)
    return {name: move for name, move in moves.items() if move.any()}


def _phases(train: ImportedTrain, pairs: Sequence[tuple[Contact, PairDistance]]) -> dict[str, float]:
    """Return the coordinates that put teeth into gaps. What is held keeps its own, as it may be bolted down."""
    phases: dict[str, float] = {}
    for start in (*train.held, train.input, *train.gears):
        while start in train.gears:
            phases.setdefault(start, 0.0)
            if not (_phase_by_mesh(pairs, phases) or _phase_by_shaft(train, phases)):
                break
    return phases


def _phase_by_mesh(pairs: Sequence[tuple[Contact, PairDistance]], phases: dict[str, float]) -> bool:
    for contact, spacing in pairs:
        if len(known := [side for side in (0, 1) if contact.names[side] in phases]) == 1:
            own, other = known[0], 1 - known[0]
            rest = contact.miss + spacing.bias - contact.factors[own] * phases[contact.names[own]]
            phases[contact.names[other]] = ((rest + 0.5) % 1 - 0.5) / contact.factors[other]
            return True
    return False


def _phase_by_shaft(train: ImportedTrain, phases: dict[str, float]) -> bool:
    for one, other in (names for link in train.shafts for names in (link, link[::-1])):
        if one in phases and other not in phases and other in train.gears:
            phases[other] = phases[one] * train.sense(one, other)
            return True
    return False


def _turns(train: ImportedTrain, pairs: Sequence[Contact], asked: float | None) -> tuple[float, list[Notice]]:
    """A rack may go on until its gear is two teeth from its end."""
    least, most, racks = -np.inf, np.inf, []
    for contact in pairs:
        for rack, wheel in (contact.gears, contact.gears[::-1]):
            if rack.slides and (speed := float(train.speed(rack.name))):
                row = rack.rows[0]
                place, room = float(row.places(wheel.frame[:3, 3])[0]) / row.period, max(row.count / 2 - 2, 0.5)
                low, high = sorted(((place - room) / speed, (place + room) / speed))
                least, most, racks = max(least, low), min(most, high), [*racks, rack.name]
    if asked is None:
        usual = min(most, 1.0) if most >= min(-least, 1.0) else max(least, -1.0)
        return float(np.sign(usual) * max(rounded_down(abs(usual), 2), 0.01) or 0.01), []
    message = (
        f"{listed(racks)} runs out of teeth. Use turns from {figure(least, 2)} to {figure(most, 2)}." if racks else ""
    )
    return asked, [] if least <= asked <= most else [Notice("rack_too_short", message)]


def _speed(train: ImportedTrain, member: str) -> float:
    """Turns about its own axis as that is listed, or a rack's millimetres along its X."""
    slides = member in train.gears and train.gears[member].slides
    return float(train.speed(member)) * (-train.row(member).period if slides else 1.0) + 0.0


def _gear_data(
    train: ImportedTrain, gear: ImportedGear, phases: Mapping[str, float], moves: Mapping[str, Floats]
) -> dict[str, Any]:
    identity = identify_row(gear.rows[0])
    data = {"kind": likeness_of(identity).kind, "teeth": identity.teeth, "internal": identity.side < 0}
    data |= {"module": identity.candidates[0].module, "further_teeth": [row.count for row in gear.rows[1:]]}
    data |= {"axis": gear.frame[:3, 0 if gear.slides else 2].tolist(), "origin": gear.frame[:3, 3].tolist()}
    if gear.slides:
        data |= {"travel": _speed(train, gear.name)}
    else:
        data |= {"speed": _speed(train, gear.name), "turned": degrees(tau * phases[gear.name])}
    return data | {"moved": moves.get(gear.name, np.zeros(3)).tolist()}


def _pair_data(contact: Contact, spacing: PairDistance, phases: Mapping[str, float]) -> dict[str, Any]:
    made = sum(factor * phases[name] for name, factor in zip(contact.names, contact.factors, strict=True))
    slip, state = (made - contact.miss - spacing.bias + 0.5) % 1 - 0.5, spacing.state(contact)
    if abs(slip) > 1e-3 and state != "jam" and clearance_of(contact, contact.gap, made)[0] < -spacing.tolerance:
        state = "out_of_phase"
    one, other = contact.rows
    data = {"driver": contact.names[0], "driven": contact.names[1], "state": state}
    data |= {"ratio": other.count / one.count if one.side and other.side else None}
    data |= {"center_distance": distance_of(contact), "distance_error": contact.gap - spacing.right}
    return data | {"phase_error": slip * np.pi * spacing.module}


def _pair_notices(
    pairs: Sequence[tuple[Contact, PairDistance]], entries: Sequence[Mapping[str, Any]], moved: bool
) -> Iterator[Notice]:
    way = "Other pairs fix both axes, so move them by hand." if moved else "Move to Fit, or --move, mends that."
    for (contact, _), entry in zip(pairs, entries, strict=True):
        names, error = " and ".join(contact.names), entry["distance_error"]
        # A pinion goes deeper into a ring as their axes part.
        is_ring = any(row.side < 0 for row in contact.rows)
        right = entry["center_distance"] and entry["center_distance"] - error * (-1 if is_ring else 1)
        place = f" Their axes belong {figure(right, 3)} mm apart." if right else ""
        if entry["state"] == "jam":
            yield Notice("jam", f"{names} jam: their teeth stand {figure(-error, 3)} mm too close.{place} {way}")
        elif entry["state"] == "loose":
            reach = "" if contact.engages else ", and do not reach each other"
            yield Notice("out_of_mesh", f"{names} stand {figure(error, 3)} mm too far apart{reach}.{place} {way}")
        elif entry["state"] == "out_of_phase":
            miss = figure(abs(entry["phase_error"]), 3)
            message = f"{names} jam: they close a loop in which their teeth miss the gaps by {miss} mm."
            yield Notice("jam", f"{message} Move a gear of the loop round its mate, or use other tooth counts.")
        pitches = [identify_row(row).figures.get("base_pitch") for row in contact.rows]
        if pitches[0] and pitches[1] and abs(pitches[0] / pitches[1] - 1) > _CONJUGATE:
            message = f"{names} have base pitches of {figure(pitches[0], 3)} and {figure(pitches[1], 3)} mm"
            yield Notice("not_conjugate", f"{message}, so they do not run evenly. Replace one by a mate of the other.")


def _pivots(
    train: ImportedTrain, gears: Mapping[str, ImportedGear], riders: Mapping[str, str], phases: Mapping[str, float]
) -> Iterator[RigPivot]:
    for name in (*train.carriers, *gears):
        gear = gears[train.carriers[name].rings[0] if name in train.carriers else name]
        carrier, row, rate = train.carrier_of.get(name), gear.rows[0], float(train.speed(name))
        rate -= float(train.speed(carrier.name)) * train.sense(name, carrier.name) if carrier else 0.0
        unit = -row.period if gear.slides else tau
        law = Law(phases.get(name, 0.0) * unit, rate * unit / tau, (rate * unit / tau,))
        parts = (*([name] if name in gears else []), *(part for part, member in riders.items() if member == name))
        yield RigPivot(name, gear.frame, law, gear.slides, carrier and carrier.name, parts, 2 * row.depth)
