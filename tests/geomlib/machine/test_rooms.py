"""A swept volume holds its parts at every angle of the input. Their meshes are the judge."""

from dataclasses import replace
from math import tau

import numpy as np
import pytest
import shapely
from gearwright.geomlib.machine.rooms import swept_volumes
from gearwright.geomlib.machine.summary import summary
from support import linkages
from support.designs import coarse, solved
from support.framed_linkages import angles_of_cycle, wiper
from support.judges import moved, section


def farthest_outside(assembly, volumes):
    """By how much any vertex of a moving part leaves all the volumes, during the run."""
    angles = np.linspace(0, tau * assembly.design.motion.turns, 7)
    farthest = -np.inf
    for name, part in assembly.components.items():
        if name in assembly.design.carriers or (part.item and not part.whole):
            continue
        vertices = part.body.solid().vertices
        vertices = vertices[:: len(vertices) // 200 + 1]
        points = np.concatenate([vertices @ pose[:3, :3].T + pose[:3, 3] for pose in assembly.poses(name, angles)])
        distances = []
        for volume in volumes:
            heights = (points - volume.pose[:3, 3]) @ volume.pose[:3, 2]
            distances.append(np.max([volume.beside(points), volume.low - heights, heights - volume.high], axis=0))
        farthest = max(farthest, np.min(distances, axis=0).max())
    return farthest


@pytest.mark.parametrize("name", ["reducer", "rack", "planetary", "differential", "chain", "geneva", "elliptical"])
def test_the_parts_stay_in_their_swept_volumes_and_leave_smaller_ones(name):
    assembly = solved(**coarse(name))
    volumes = swept_volumes(assembly)
    assert farthest_outside(assembly, volumes) < 0.05
    thinner = [replace(volume, high=(volume.low + volume.high) / 2) for volume in volumes]
    assert farthest_outside(assembly, thinner) > 0.5


def test_a_rack_sweeps_its_whole_stroke():
    tables = coarse("rack")
    short = solved(**tables | {"motion": {"turns": 0.01}})
    assert farthest_outside(solved(**tables), swept_volumes(short)) > 10


def swept_by(assembly, name, angles):
    """The vertices of a part at all these angles."""
    vertices = assembly.components[name].body.solid().vertices
    return np.concatenate([vertices @ pose[:3, :3].T + pose[:3, 3] for pose in assembly.poses(name, angles)])


@pytest.mark.parametrize("tables", [linkages.walker(), linkages.shaper(), wiper()], ids=["walker", "shaper", "wiper"])
def test_links_and_pins_stay_in_their_swept_volumes_and_in_the_size(tables):
    assembly = solved(**tables)
    angles = angles_of_cycle(assembly, 40)
    volumes = {volume.owner: volume for volume in swept_volumes(assembly)}
    points = {name: swept_by(assembly, name, angles) for name in assembly.components}
    for name, part in assembly.added.items():
        assert volumes[part.pin or name].distances(points[name][::7]).max() < 0.02, name
    size = np.ptp(np.concatenate(list(points.values())), axis=0)
    excess = np.array(summary(assembly)["size"]) - size
    assert excess.min() > -0.2 and excess.max() < 0.01 * size.max()


def test_the_room_of_a_link_is_little_more_than_it_sweeps():
    assembly = solved(**linkages.four_bar(100, 40, 120, 80))
    outline = section(assembly.added["coupler"].body.solid(), 0.5)
    poses = assembly.poses("coupler", np.linspace(0, tau, 720))
    swept = shapely.union_all([moved(outline, pose) for pose in poses])
    places = np.random.default_rng(0).uniform((-70, -70), (170, 110), (2000, 2))
    true = shapely.distance(shapely.points(places), swept)
    room = next(volume for volume in swept_volumes(assembly) if volume.owner == "coupler")
    found = room.in_plan(places @ [1, 1j]).clip(0)
    assert (true - found).min() > -0.02
    # From one moment to the next, the crank pin moves by 2.1.
    assert (true - found)[true < 20].max() < 1.5
