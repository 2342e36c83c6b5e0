"""A ratchet wheel with the parts that it brings, its pace and its warnings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import atan, ceil, degrees, tan

from ...bodies.blank import Dimensions, Envelope
from ...bodies.companions import CompanionRoom, CompanionSet, PinFit, Site
from ...cache import cached_attribute
from ...design.processes import PROCESSES
from ...errors import Advice, Fault, Notice, Remedy, figure, notices_of, rounded_up
from ...kinematics.couplings import RatioVariation
from ..common.plates import DesignedWheel
from .companions import RatchetParts, room_beside
from .kinds import CLOCKWISE, COUNTER_CLOCKWISE
from .mechanism import RatchetMechanism
from .motion import Feed, as_variation, just_dropped

# The project's estimates: a process forms no edge thinner than so many of its least backlashes, and a tip may lose
# this share of the depth by that.
_EDGE_IN_BACKLASHES, _MOST_LOST = 2.0, 1 / 3
# In radii of the pawl's boss: how far plain material reaches beyond the pivot, on a gear that carries it.
_ROUND_PIVOT = 1.3


@dataclass(frozen=True, eq=False, kw_only=True)
class RatchetWheel(DesignedWheel):
    """The tip of a tooth is on +X."""

    mechanism: RatchetMechanism
    process: str
    friction: float

    @property
    def dimensions(self) -> Dimensions:
        teeth = self.mechanism.path.teeth
        return replace(super().dimensions, root_diameter=2 * teeth.root_radius, tip_diameter=2 * teeth.tip_radius)

    @cached_attribute
    def pacing(self) -> RatioVariation | None:
        feed = self.mechanism.feed
        return feed and as_variation(feed.gain, feed.step, self.mechanism.keys.locked_sense, way=-1)

    @property
    def covers(self) -> float:
        mechanism = self.mechanism
        return mechanism.pivot_distance + _ROUND_PIVOT * mechanism.pawl.boss if mechanism.keys.click else 0.0

    def companion_room(self, room: Envelope, pin_fit: Callable[[float], PinFit]) -> CompanionRoom:
        return room_beside(self.mechanism, room, pin_fit(self.mechanism.pin))

    def companions(self, site: Site) -> CompanionSet:
        parts = RatchetParts(self.mechanism, site).arranged()
        return replace(parts, notices=notices_of(self.keys.name, self._motion_faults(site)))

    def _motion_faults(self, site: Site) -> Iterator[Fault]:
        keys = self.mechanism.keys
        locked, free = (COUNTER_CLOCKWISE, CLOCKWISE)[:: keys.locked_sense]
        other_hand = f'Use locks = "{free}", or turn it the other way.'
        if keys.is_engaged:
            if site.swings:
                cause = (
                    f"on the way back of motion.swing the pawl slips, but {keys.on_shaft_of} is shown turning with it"
                )
                yield "pawl_slips", f"{cause}. Turn the swing off."
            elif keys.locked_sense != keys.suitable_sense:
                cause = f"the pawl slips over its teeth, so no load passes between it and {keys.on_shaft_of}"
                yield "pawl_slips", f"{cause}, though they are shown turning together. {other_hand}"
        elif site.travel and site.swings:
            yield "jam", "motion.swing turns it both ways, and its pawl stops one of them. Turn the swing off."
        elif site.travel * keys.locked_sense > 0:
            against = f" against {keys.on_shaft_of}" if keys.click else ""
            yield "jam", f"the design turns it {locked}{against}, and its pawl stops that. {other_hand}"

    def notices(self) -> list[Notice]:
        return notices_of(self.keys.name, self._faults())

    def _faults(self) -> Iterator[Fault]:
        mechanism, place = self.mechanism, self.keys.place
        rake = mechanism.path.teeth.face_angle
        if tan(rake) <= self.friction:
            cause = (
                f"faces that are undercut by {figure(degrees(rake), 2)}° do not draw the pawl in against a friction of "
                f"{figure(self.friction)}, so it may catch on a tip and be thrown out."
            )
            enough = ceil(degrees(atan(self.friction)) + 1)
            remedy = Remedy.of(f"rake_angle = {enough}", "rake_angle", float(enough), place)
            yield "pawl_thrown_out", cause, Advice(((remedy,),), "Use a greater rake_angle, or less friction.")
        yield from self._thin_tips()
        if mechanism.feed:
            yield from self._short_feed(mechanism.feed)

    def _thin_tips(self) -> Iterator[Fault]:
        """The pawl's nose is the thinnest tip, as it must fit between the teeth."""
        process, pawl = PROCESSES[self.process], self.mechanism.pawl
        edge, depth = _EDGE_IN_BACKLASHES * process.least_backlash, pawl.path.teeth.depth
        lost = edge / (2 * tan(pawl.nose_angle / 2))
        if lost > _MOST_LOST * depth:
            yield (
                "thin_tip",
                f"the last {figure(lost, 2)} mm of the pawl's tip are too thin for {process.name}, and the teeth are "
                f"only {figure(depth, 2)} deep. Use a larger wheel, or a smaller rake_angle.",
            )

    def _short_feed(self, feed: Feed) -> Iterator[Fault]:
        if feed.loaded_teeth < feed.teeth:
            enough = rounded_up(degrees(feed.path.least_swing(feed.teeth) + just_dropped(feed.path)), 1)
            yield (
                "short_feed",
                f"each stroke feeds {feed.teeth} {'tooth' if feed.teeth == 1 else 'teeth'}, but only "
                f"{feed.loaded_teeth} if a load turns the wheel back against its holding pawl. Use "
                f"{self.keys.place}.lever.swing = {figure(enough)}, or a little more.",
            )
