"""What a simulation says when the motion ends early, or cannot start."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from ..errors import depth_figure, figure, some_of
from .courses import KeptStep, kept_of
from .model import ContactModel, ContactPoint, StartOverlapError, Stoppage
from .pairs import WallPair
from .settling import Settled


def bearing_parts(steps: Sequence[KeptStep], pairs: Sequence[WallPair], model: ContactModel) -> list[tuple[str, str]]:
    """Return the two parts of each contact that bears in these steps."""
    numbers, places = np.concatenate([step.pairs for step in steps]), np.concatenate([step.places for step in steps])
    names = dict[int, tuple[str, str]]()
    for number in np.unique(numbers).tolist():
        rows, pair = np.flatnonzero(numbers == number), number - len(model.plays)
        own = pairs[pair].names_at(places[rows]) if pair >= 0 else [model.plays[number].parts] * len(rows)
        names.update(zip(rows.tolist(), own, strict=True))
    return [names[row] for row in range(len(numbers))]


def jam_of(step: Settled, time: float, pairs: Sequence[WallPair], model: ContactModel) -> Stoppage:
    points = [*[None] * (2 * len(model.plays)), *step.touches.points]
    names = bearing_parts([kept_of(step, pairs, len(model.plays))], pairs, model)
    places = dict(zip(names, compress(points, step.push.bearing), strict=True))
    contacts = [ContactPoint(parts, point) for parts, point in places.items()]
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
