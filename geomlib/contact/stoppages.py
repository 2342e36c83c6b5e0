"""What a simulation says when the motion ends early, or cannot start."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import depth_figure, figure, some_of
from .model import ContactModel, ContactPoint, StartOverlapError, Stoppage
from .pairs import WallPair
from .settling import Settled


def bearing_contacts(steps: Sequence[Settled], pairs: Sequence[WallPair], model: ContactModel) -> list[ContactPoint]:
    """Return one place for each two parts that push each other in any of these steps."""
    plays = len(model.plays)
    found: dict[tuple[str, str], ContactPoint] = {}
    places: dict[int, list[tuple[Settled, int]]] = {}
    for step in steps:
        for contact in np.flatnonzero(step.push.bearing).tolist():
            if (pair := int(step.gaps.pairs[contact])) < plays:
                found[model.plays[pair].parts] = ContactPoint(model.plays[pair].parts, None)
            else:
                places.setdefault(pair - plays, []).append((step, contact - 2 * plays))
    for pair, own in places.items():
        points = np.array([step.touches.points[touch] for step, touch in own])
        names = pairs[pair].names_at(points, np.array([step.stance.poses for step, _ in own]))
        found |= {parts: ContactPoint(parts, point) for parts, point in zip(names, points, strict=True)}
    return list(found.values())


def jam_of(step: Settled, time: float, pairs: Sequence[WallPair], model: ContactModel) -> Stoppage:
    contacts = bearing_contacts([step], pairs, model)
    is_caught = step.gaps.speeds[step.push.bearing].any(axis=0)
    caught = [follower.name for follower, own in zip(model.followers, is_caught, strict=True) if own]
    touching = some_of([" meets ".join(contact.parts) for contact in contacts])
    if step.push.by_friction:
        reason = f"friction of {figure(model.friction)} holds {some_of(caught)}, as the push is too far aside"
        remedy = "Use a gentler slope, or less friction."
    else:
        reason = f"{some_of(caught) or 'nothing'} {'cannot' if caught else 'can'} give way"
        remedy = "Give the parts more room, or let what is in the way follow contact too."
    return Stoppage(
        cause="friction" if step.push.by_friction else "jam",
        time=time,
        contacts=contacts,
        followers=caught,
        message=f"It jams at frame {figure(time, 2)}, where {touching}: {reason}. {remedy}",
    )


def runaway_of(name: str, time: float) -> Stoppage:
    message = (
        f"At frame {figure(time, 2)} nothing stops {name}, so its spring or weight runs away with it. Give it a stop, "
        "or turn its spring round."
    )
    return Stoppage(cause="runaway", time=time, contacts=[], followers=[name], message=message)


def start_refusal(step: Settled, pairs: Sequence[WallPair], model: ContactModel) -> StartOverlapError:
    jam = jam_of(step, step.stance.time, pairs, model)
    depth = -float(step.gaps.gaps[step.push.bearing].min(initial=0.0))
    overlapping = some_of([" overlaps ".join(contact.parts) for contact in jam.contacts])
    message = (
        f"At frame {figure(jam.time, 0)}, {overlapping}, by {depth_figure(depth)} mm or more, and no small move frees "
        "them. Move the parts apart, or allow an overlap if they are meant to have no play."
    )
    return StartOverlapError(replace(jam, message=message))
