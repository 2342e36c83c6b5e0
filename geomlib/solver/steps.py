"""From a design to an assembly, step by step."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ..cache import cached
from ..design.model import Design
from ..design_files.reading import read_design
from ..design_files.stages import stage_notices
from ..errors import FrameError, GearwrightError, Notice, blaming
from ..families import joints_of
from ..frames.building import laid_out, with_frame
from ..frames.fitting import fitted_to_frame, hubs_for_motor, without_features
from ..frames.site import no_frame
from ..kinematics.clicks import with_clicks
from ..kinematics.pacing import paced_laws
from ..kinematics.speeds import solve_speeds
from ..layout.carriers.arranging import arrange
from ..layout.carriers.planets import meshes_of
from ..layout.companions import with_companions
from ..layout.flexible_drives import with_flexible_drives
from ..layout.hands import hand_notices
from ..layout.intermediates import with_intermediates
from ..layout.joined_gears import machined_bodies, with_joined_gears
from ..layout.linkages.building import with_linkages
from ..layout.postures import with_postures
from ..layout.timing_marks import with_marks
from ..layout.trains import TrainLayout
from ..layout.weights import with_weights
from ..loads.shafts.ratings import with_shaft_steels
from ..machine.assembly import Assembly
from .automatic_values import with_automatic_values
from .mechanism import mechanism_of
from .overlaps import overlap_notices
from .pin_heads import with_room_for_pin_heads
from .processes import cut_for_process
from .real_time import in_real_time
from .shaft_sizes import with_sized_shafts
from .trials import changed


def solve(design: Design) -> Assembly:
    """Cut, place and phase every gear, or refuse the design with the reason."""
    with blaming(design.source):
        return _of_design(_solved(design), design)


def _of_design(assembly: Assembly, design: Design) -> Assembly:
    """Return it with the design as that was stated, but for the turns that real time takes."""
    motion = replace(design.motion, turns=assembly.design.motion.turns)
    return replace(assembly, design=design if motion.turns == design.motion.turns else replace(design, motion=motion))


def solve_unproven(design: Design) -> Assembly:
    """Size and lay out a framed design without the proof of assembly, for a trial. That takes most of the time."""
    return _of_design(_in_first_frame(_resolved(design)[0]), design)


def solve_stored(design: Design) -> Assembly:
    """Solve a design that a scene holds. It must open, even if the frame that it was saved with is now refused."""
    try:
        return solve(design)
    except GearwrightError as error:
        if not design.frame:
            raise
        refusal = str(error)
    tables = {name: table for name, table in design.tables.items() if name != "frame"}
    gears = solve(read_design(tables)).with_notices([Notice("no_frame", refusal, "frame")])
    return replace(_of_design(gears, design), frame_refusal=refusal)


@cached(8)
def _resolved(design: Design) -> tuple[Design, list[Notice]]:
    """Return it with numbers for all that it leaves open."""
    resolved, notices = with_automatic_values(design, _gear_train)
    resolved = in_real_time(resolved, _gear_train)
    resolved = with_room_for_pin_heads(resolved, _unframed)
    lay_out = _in_first_frame if design.frame else _gear_train
    return with_sized_shafts(design, resolved, _gear_train, lay_out), notices


def _in_first_frame(design: Design) -> Assembly:
    return laid_out(_unframed(design))


@cached(8)
def _solved(design: Design) -> Assembly:
    resolved, notices = _resolved(design)
    try:
        return _machine(resolved).with_notices(notices)
    except FrameError:
        # Nothing else may keep a gear on the short shaft of a motor.
        for hub in hubs_for_motor(resolved, _gears_in_place(without_features(resolved))):
            with suppress(GearwrightError):
                return _machine(changed(resolved, hub)).with_notices(notices)
        raise


def _machine(design: Design) -> Assembly:
    unframed = _unframed(design)
    try:
        return with_shaft_steels(with_frame(unframed))
    except FrameError:
        # That is the cause, whatever the frame has then run into.
        if overlap := next(iter(overlap_notices(unframed, hubs=False)), None):
            raise no_frame(f"{overlap.subject} overlap", "Change a direction, or give one a shaft_offset") from None
        raise


@cached(2)
def _unframed(design: Design) -> Assembly:
    gears = with_joined_gears(with_marks(_gear_train(design)))
    gears = gears.with_notices(hand_notices(gears))
    return with_companions(with_weights(with_linkages(with_flexible_drives(with_intermediates(gears)))))


@cached(2)
def _gear_train(design: Design) -> Assembly:
    """Return the gears and carriers alone. The bores and rims that a frame needs depend on how the bare gears stand."""
    if design.frame:
        design = fitted_to_frame(design, bare=_gears_in_place(without_features(design)))
    return _gears_in_place(design)


def _gears_in_place(design: Design) -> Assembly:
    """The outline of a cam or an escape wheel depends on how it stands and turns, so a first layout finds that out."""
    assembly = _cut_and_placed(design)
    if any(gear.needs_posture for gear in design.gears.values()):
        assembly = replace(_cut_and_placed(with_postures(design, assembly)), design=design, resolved=design)
    return assembly


def _cut_and_placed(design: Design) -> Assembly:
    # Cut.
    blanks, pairings = cut_for_process(design)
    bodies = machined_bodies(design, blanks)
    planet_sets = arrange(design, bodies, pairings)

    # Kinematics.
    joints = joints_of(design)
    order = _order(design)
    first_input = design.motion.input or _first_free(design, order)
    axes = [link for planet_set in planet_sets.values() for link in planet_set.axes]
    mechanism = with_clicks(design, mechanism_of(design, joints, pairings, axes), first_input)
    speeds = solve_speeds(design, mechanism, [first_input, *order])
    pacings = {name: blank.pacing for name, blank in blanks.items() if blank.pacing}
    speeds = replace(speeds, laws=paced_laws(speeds.laws, mechanism, pacings))

    # Layout.
    layout = TrainLayout(design, bodies, joints, pairings, planet_sets, speeds.laws)
    parts, notices = layout.parts(order, first_input)
    return Assembly(
        design=design,
        resolved=design,
        input=first_input,
        parts=parts,
        meshes=tuple(meshes_of(design, pairings)),
        mechanism=mechanism,
        speeds=speeds,
        planet_places={name: tuple(planet_set.places) for name, planet_set in planet_sets.items()},
        layout_notices=(*stage_notices(design), *speeds.notices, *notices),
    )


def _order(design: Design) -> list[str]:
    """Return the drivers, and then all parts. A planet counts as its outermost carrier, and comes last itself."""
    outermost = [[name, *design.carriers_of(name)][-1] for name in (*design.drivers, *design.members)]
    return [*outermost, *design.carrier_of]


def _first_free(design: Design, order: Sequence[str]) -> str:
    taken = {*design.held, *(name for name, _ in design.motion.more_inputs)}
    return next((name for name in order if name not in taken), order[0])
