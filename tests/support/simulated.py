"""Judges a design's rig by contact alone: the laws say where each part should be, and the shapes where it goes."""

from dataclasses import replace

from gearwright.geomlib.simulating.options import read_options
from gearwright.geomlib.simulating.runs import one_way_parts, rock, run_design
from gearwright.geomlib.simulating.scenes import rigged_angles
from gearwright.geomlib.simulating.transmissions import transmissions_of

# Facets lie within their tolerance of a flank. Along the way of its gear that is more, up to a pressure angle of 48°.
FACETS = 1.5


def faults_of(run):
    """Return the jam, and each mesh, belt or cam that is farther from its law than half its backlash."""
    faults = [run.motion.stoppage.message] if run.motion.stoppage else []
    for mesh in transmissions_of(run.posture.roles.assembly):
        worst = abs(mesh.taken_up(run.posture)).max()
        if worst > mesh.backlash / 2 + FACETS * mesh.tolerance:
            faults.append(f"{mesh.names} are {worst:.4f} mm out of step, with a backlash of {mesh.backlash:.4f}")
    return faults


def trial_run(assembly):
    """Forward and back until every mesh has made its teeth and its cycle. A train that cannot reverse runs forward."""
    options, motion = read_options(assembly, {}), assembly.design.motion
    if one_way_parts(assembly):
        return run_design(assembly, rigged_angles(motion), motion.frames + 1, options)
    rocking, run = rock(assembly, options)
    assert rocking.is_whole
    return run


def with_law(assembly, name, change):
    """Return it with another law for one part, as a fault in its family would give."""
    part = assembly.part(name)
    wrong = {name: replace(part, law=change(part.law))}
    if name in assembly.parts:
        return replace(assembly, parts={**assembly.parts, **wrong})
    return replace(assembly, added={**assembly.added, **wrong})
