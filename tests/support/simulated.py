"""Judges a design's rig by contact alone: the laws say where each part should be, and the shapes where it goes."""

from dataclasses import replace
from math import tau

from gearwright.geomlib.contact.simulation import simulate
from gearwright.geomlib.simulating.design_model import DesignModel
from gearwright.geomlib.simulating.options import read_options
from gearwright.geomlib.simulating.runs import DesignRun, one_way_parts, rocking_of, run_design
from gearwright.geomlib.simulating.scenes import AssemblyScene, rigged_angles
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
    rocking = rocking_of(assembly, options)
    assert rocking.is_whole
    return run_design(assembly, rocking.angles, rocking.last, options)


def mesh_alone(assembly, mesh):
    """Return its run through three teeth and back, while its driver turns evenly and nothing else is there."""
    for name in {*assembly.parts, *assembly.added}:
        assembly = with_law(assembly, name, lambda law: replace(law, terms=()))
    driver = assembly.parts[mesh.driver]
    stroke = 3 * tau / driver.body.blank.dimensions.teeth / driver.law.rate

    def angles(times):
        return stroke * (1 - abs((times[:, None] - 1) / 24 - 1))

    names = [assembly.component_of(name) for name in (mesh.driver, mesh.driven)]
    scene = AssemblyScene(assembly, angles, names)
    design = DesignModel(assembly, scene, scene.nodes, angles, 1, {names[1]: 0.0})
    motion = simulate(scene, design.contact_model(), 1, 49)
    return DesignRun(motion, design.posture(motion))


def with_law(assembly, name, change):
    """Return it with another law for one part, as a fault in its family would give."""
    parts, added = (
        {own: replace(part, law=change(part.law)) if own == name else part for own, part in among.items()}
        for among in (assembly.parts, assembly.added)
    )
    return replace(assembly, parts=parts, added=added)
