"""Why a linkage does not run, in words that name the place, the cause and the way out."""

from math import degrees, tau

from ..errors import GearwrightError, figure, listed, plural, rounded_down, some_of
from .drives import Drive
from .model import Linkage, MisfitError, MobilityError
from .motion import LinkageMotion, follow


class LooseLinksError(GearwrightError):
    """The `links` can move while the gears stand still."""

    def __init__(self, message: str, links: list[str]) -> None:
        super().__init__(message)
        self.links = links


def followed(linkage: Linkage, drive: Drive, turned: str) -> LinkageMotion:
    """Refuse a linkage that cannot make the design's own motion. θ is the angle of the part called `turned`."""
    try:
        motion = follow(linkage, drive)
    except MobilityError as error:
        raise LooseLinksError(mobility_text(error), error.links) from None
    except MisfitError as error:
        raise GearwrightError(misfit_text(error)) from None
    if motion.dead_end_in_travel:
        raise GearwrightError(dead_end_text(motion, turned))
    return motion


def mobility_text(error: MobilityError) -> str:
    count = error.freedoms
    cause = (
        f"{some_of(error.links)} can move while the gears stand still: the linkage has {count} "
        f"{plural('degree', count)} of freedom too many"
    )
    where = error.hinges[0] if error.hinges else error.links[0]
    more = f", and hold {count - 1} more {plural('point', count - 1)} likewise" if count > 1 else ""
    return f"{cause}. Join {where} to a fixed pin or a gear by a link, or put it on a slider{more}."


def misfit_text(error: MisfitError) -> str:
    if len(error.links) < 2:
        subject = f"{error.links[0]} does not fit" if error.links else "the parts do not meet"
        return f"{subject} at {error.joint}, as other joints already say where that is. Free a pin, or change a length."
    return f"{listed(error.links)} cannot meet at {error.joint}, even at rest. Change their lengths, or move a pivot."


def dead_end_text(motion: LinkageMotion, turned: str) -> str:
    reach = motion.reach
    end = motion.dead_end_in_travel or reach.stops[0]
    if end.binds:
        links = [body for joint in motion.linkage.joints if joint.name == end.joint for body in joint.bodies]
        spare = [link for link in links if link in motion.linkage.links]
        way_out = f"Free a fixed pin, or remove {spare[-1]}" if spare else f"Free {end.joint}"
        return (
            f"the linkage is locked at {figure(degrees(end.angle), 1)}° of {turned}: it has a joint too many, "
            f"and {end.joint} would have to give. {way_out}."
        )
    ends = [f"{figure(degrees(stop.angle), 3)}° (at {stop.joint})" for stop in reach.stops]
    is_forward = end is reach.above
    turns = rounded_down(abs(reach.high if is_forward else reach.low) / tau, 3)
    swing = f"swing = true with turns = {figure(turns if is_forward else -turns)}"
    return (
        f"{turned} cannot go round, as the linkage comes to a dead point at {listed(ends)}. "
        f"Use a shorter crank or other lengths, or {swing}."
    )
