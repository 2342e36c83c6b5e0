"""The reference ratchet, the designs of its three jobs, and their motion by the rig's laws and by contact alone."""

import numpy as np
import shapely
from gearwright import read_design
from gearwright.geomlib.simulating.options import SimulationOptions
from gearwright.geomlib.simulating.runs import run_design
from gearwright.geomlib.simulating.scenes import rigged_angles
from gearwright.geomlib.solver import solve

from .judges import section

# Its root radius is 27, its faces are undercut by 15°, and its pawl is 25 long.
REFERENCE = {"kind": "ratchet", "teeth": 24, "diameter": 60}
PITCH, LIFT, RUN_BACK = 15.0, 6.893, 2.096


def alone(teeth_turned=2.0, frames=24, **keys):
    """A key that is None is left out."""
    wheel = {key: value for key, value in (REFERENCE | keys).items() if value is not None}
    return {"gears": {"wheel": wheel}, "motion": {"turns": teeth_turned / wheel["teeth"], "frames": frames}}


def on_gear(teeth_turned=2.0, motion=None, **keys):
    """The ratchet is the input, on the shaft of `great`, which drives `pinion`."""
    tables = alone(teeth_turned, on_shaft_of="great", **keys)
    tables["gears"] |= {"great": {"teeth": 60}, "pinion": {"teeth": 20}}
    tables["motion"] |= {"input": "wheel"} | (motion or {})
    defaults = {"module": 2, "face_width": 6, "tolerance": 0.01}
    return tables | {"defaults": defaults, "pairs": [{"driver": "great", "driven": "pinion"}]}


def built(tables):
    return solve(read_design(tables))


def by_law(assembly, name, times):
    """Return the degrees by which the rig has turned a part since frame 1."""
    law = assembly.part(name).law
    angles = law.at(rigged_angles(assembly.design.motion)(np.append(1.0, times)))
    return np.degrees(angles[1:] - angles[0])


def by_contact(assembly):
    """Return the motion through the design's frames, and what gives a follower's degrees at its times."""
    motion = assembly.design.motion
    run = run_design(assembly, rigged_angles(motion), motion.frames + 1, SimulationOptions(output=assembly.input))
    return run.motion, lambda name: np.degrees(run.posture.travel(name))


def outlines(assembly, name, angles):
    """Return a flat part's outline at the input's angles, as it is seen along Z."""
    corners = np.array(section(assembly.part(name).body.solid()).exterior.coords).T
    poses = assembly.poses(name, np.asarray(angles, float))
    points = poses[:, :2, :2] @ corners + poses[:, :2, 3:]
    return shapely.polygons(points.swapaxes(1, 2))
