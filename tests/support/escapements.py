"""The reference escapement, a train for it, and their motion from contact alone."""

from dataclasses import replace

import numpy as np
from gearwright import read_design
from gearwright.geomlib.contact.simulation import simulate
from gearwright.geomlib.simulating.design_model import DesignModel
from gearwright.geomlib.simulating.scenes import AssemblyScene, rigged_angles
from gearwright.geomlib.solver import solve

# Its drop is 2°, its lift 3°, its lock 1° and its amplitude 3°. Its teeth are 6 long, and lean by 8° and 22°.
REFERENCE = {"kind": "escape_wheel", "teeth": 30, "diameter": 80, "tip_width": 0}
CLOCKWISE = {"real_time": True, "turns": -1}


def alone(motion=CLOCKWISE, process="none", **keys):
    """A key that is None is left out."""
    wheel = {key: value for key, value in (REFERENCE | keys).items() if value is not None}
    return {"gears": {"wheel": wheel}, "motion": motion, "making": {"process": process}}


def train(motion=None, stages=((72, 12), (96, 12), (90, 18), (54, 18)), **keys):
    """The usual stages step up by 720, from w0 to the escape wheel."""
    gears, pairs = {}, []
    for number, (teeth, leaves) in enumerate(stages):
        gears[f"w{number}"] = {"teeth": teeth} | ({"on_shaft_of": f"p{number}"} if number else {})
        gears[f"p{number + 1}"] = {"teeth": leaves}
        pairs.append({"driver": f"w{number}", "driven": f"p{number + 1}", "direction": 90})
    gears["wheel"] = REFERENCE | {"on_shaft_of": f"p{len(stages)}"} | keys
    defaults = {"module": 1.5, "face_width": 4, "shift": "auto", "tolerance": 0.01}
    return {"defaults": defaults, "gears": gears, "pairs": pairs, "motion": motion or {}}


def built(tables):
    return solve(read_design(tables))


def with_part(assembly, name, **changes):
    """The same assembly, with one part that no design would give."""
    field = "added" if name in assembly.added else "parts"
    parts = getattr(assembly, field)
    return replace(assembly, **{field: {**parts, name: replace(parts[name], **changes)}})


def by_contact(assembly, last, name="wheel"):
    """Return the simulation, and what gives the degrees by which a follower has turned at any times."""
    angles = rigged_angles(assembly.design.motion)
    scene = AssemblyScene(assembly, angles)
    model = DesignModel(assembly, scene, scene.nodes, angles, 1)
    motion = simulate(scene, model.contact_model(), 1, last, (), lambda share: None)
    assert motion.stoppage is None, motion.stoppage.message
    turned = np.degrees(model.posture(motion).travel(name))
    return motion, lambda times: np.interp(times, motion.times, turned)


def by_law(assembly, times, name="wheel"):
    law = assembly.part(name).law
    return np.degrees(law.at(rigged_angles(assembly.design.motion)(np.asarray(times, float))) - law.start)
