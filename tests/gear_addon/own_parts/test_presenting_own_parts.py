"""Loops, fly-ins, bakes, the studio and the exports, with the user's own parts and with a design's linkages."""

from functools import partial

import bpy
import gearwright
import numpy as np
import pytest
import trimesh
from bpy_extras.object_utils import world_to_camera_view
from gearwright.gear_addon.background import Background
from gearwright.gear_addon.own_parts import marks
from gearwright.gear_addon.scene.baking import is_baked
from gearwright.gear_addon.scene.fly_in import add_fly_in, own_solids
from gearwright.geomlib.animation.exploded_view import plan_design, plan_insertions
from gearwright.geomlib.solver.steps import solve
from mathutils import Matrix, Vector
from support import linkages
from support.glb import Player
from support.own_parts import CHAIN_DRIVE, CRANK, ROD, attach, choose, engine_solids, join, object_of, rod_of
from support.scenes import chosen, go

pytestmark = pytest.mark.usefixtures("addon")
OPS = bpy.ops.gearwright
OWN = ("crank", "rod", "piston", "cam")
GEAR_DRIVE = {
    "defaults": {"module": 3, "face_width": 8, "tolerance": "coarse"},
    "gears": {"pinion": {"teeth": 18}, "wheel": {"teeth": 36}},
    "pairs": [{"driver": "pinion", "driven": "wheel", "direction": 180}],
}


def engine(tables, **changes):
    root = gearwright.build(gearwright.read_design(tables | changes))
    solids = engine_solids(bpy.data.objects["wheel"].matrix_world.translation.x)
    for name, solid in solids.items():
        object_of(name, solid)
    attach("crank", "pinion")
    attach("cam", "wheel")
    join("hinge", ["crank", "rod"], (CRANK, 0, 0))
    join("hinge", ["rod", "piston"], (CRANK + ROD, 0, 0))
    join("slide", ["piston"], (0, 0, 24), (1, 0, 0))
    return root, solids


def poses(frame, names=OWN):
    go(frame)
    return np.array([bpy.data.objects[name].matrix_world for name in names])


def loops(scene, names):
    return np.allclose(poses(scene.frame_start, names), poses(scene.frame_end + 1, names), atol=1e-3)


def test_a_loop_brings_a_cam_on_a_half_speed_sprocket_round(scene):
    engine(CHAIN_DRIVE)
    assert not loops(scene, OWN)
    OPS.loop()
    assert loops(scene, OWN) and scene.frame_end == 240
    object_of("hand", rod_of(2, 30, 32))
    attach("hand", "wheel", ratio=2 / 3)
    OPS.loop()
    assert loops(scene, (*OWN, "hand")) and scene.frame_end == 720


def test_a_loop_counts_what_was_parented_by_hand(scene):
    gearwright.build(gearwright.read_design(GEAR_DRIVE))
    object_of("flag", rod_of(2, 30, 32)).parent = bpy.data.objects["wheel"]
    choose("wheel")
    OPS.loop()
    assert loops(scene, ["flag"]) and scene.frame_end == 240


@pytest.mark.parametrize(
    ("tables", "frames"),
    [
        (linkages.four_bar(100, 40, 120, 80) | {"motion": {"turns": 0.25, "frames": 30}}, 120),
        (linkages.geared_five_bar() | {"motion": {"input": "second"}}, 240),
        # Its branches cross once in a turn, so it comes back only after two.
        (linkages.four_bar(100, 30, 80, 50), 240),
    ],
)
def test_a_loop_brings_a_designs_linkage_round(scene, tables, frames):
    gearwright.build(gearwright.read_design(tables))
    choose("crank")
    OPS.loop()
    assert loops(scene, [*tables["links"], "a"]) and scene.frame_end == frames


def test_a_loop_waits_for_a_cam_but_not_for_its_roller(scene):
    chosen("engine", motion={"turns": 1, "frames": 60})
    OPS.loop()
    assert loops(scene, ["cam", "tappet", "rod"]) and scene.frame_end == 120


def overlaps(scene, root):
    """Return the pairs that overlap on any second frame of the fly-in."""
    scene.frame_end = int(root["delay"])
    result = gearwright.check(between=False, reach=0.1, frames=scene.frame_end // 2)
    return [pair["parts"] for pair in result["pairs"] if pair["interference"]]


@pytest.mark.parametrize("tables", [GEAR_DRIVE, pytest.param(CHAIN_DRIVE, marks=pytest.mark.sweep)])
def test_own_parts_fly_in_without_touching_and_then_run(scene, tables):
    root, _ = engine(tables)
    rest, running = poses(1), poses(11)
    OPS.fly_in()
    delay = int(root["delay"])
    assert np.linalg.norm((poses(1) - rest)[:, :3, 3], axis=1).min() > 10
    with pytest.raises(RuntimeError, match="still flying in"):
        join("hinge", ["cam"], (0, 0, 0))
    assert poses(1 + delay) == pytest.approx(rest, abs=1e-4) and poses(11 + delay) == pytest.approx(running, abs=1e-4)
    assert overlaps(scene, root) == []
    OPS.fly_in(remove=True)
    assert poses(1) == pytest.approx(rest, abs=1e-4) and not [own for own in bpy.data.objects if "fly-in" in own.name]


@pytest.mark.sweep
def test_another_process_plans_for_own_parts_too(scene):
    root, _ = engine(GEAR_DRIVE)
    own = own_solids(scene, root)
    work = Background(partial(plan_design, GEAR_DRIVE, own=own))
    while not work.result.done():
        work.serve(0.05)
    work.close()
    steps, stuck = work.result.result()
    assert not stuck and {name for step in steps for name in step} == {
        "pinion",
        "wheel",
        *(solid.name for solid in own),
    }


def test_a_plan_that_knows_nothing_of_own_parts_runs_into_them(scene):
    root, _ = engine(GEAR_DRIVE)
    add_fly_in(scene, root, plan_insertions(solve(gearwright.read_design(GEAR_DRIVE))))
    assert overlaps(scene, root)


@pytest.mark.parametrize(
    "tables",
    [
        linkages.slider_crank(making={"process": "fdm"}),
        *(
            pytest.param(tables, marks=pytest.mark.sweep)
            for tables in (linkages.four_bar(100, 40, 120, 80), linkages.shaper(), linkages.walker())
        ),
    ],
)
def test_a_designs_linkage_flies_in_piece_by_piece(scene, tables):
    root = gearwright.build(gearwright.read_design(tables))
    assert add_fly_in(scene, root) == []
    assert all(bpy.data.objects[name].constraints for name in tables["links"])
    assert overlaps(scene, root) == []


@pytest.mark.sweep
@pytest.mark.parametrize("frame", [{}, pytest.param({"frame": {}}, marks=pytest.mark.sweep)])
@pytest.mark.parametrize("hand", ["right", pytest.param("left", marks=pytest.mark.sweep)])
def test_a_nut_is_screwed_on(scene, frame, hand):
    screw = {"kind": "lead_screw", "thread": "Tr8x8", "length": 40, "hand": hand}
    tables = {"gears": {"screw": screw, "nut": {"kind": "lead_nut"}}, "pairs": [{"driver": "screw", "driven": "nut"}]}
    root = gearwright.build(gearwright.read_design(tables | frame))
    rest = poses(1, ["screw", "nut"])
    assert add_fly_in(scene, root) == []
    assert np.linalg.norm((poses(1, ["screw", "nut"]) - rest)[:, :3, 3], axis=1).max() > 30
    assert not overlaps(scene, root)


@pytest.mark.sweep
def test_a_screw_draws_its_nut_on_without_turning_pulleys_in_their_belt(scene):
    gears = {name: {"kind": "pulley", "belt": "GT2", "teeth": teeth} for name, teeth in (("small", 20), ("large", 40))}
    gears |= {"screw": {"kind": "lead_screw", "thread": "Tr8x8", "length": 40, "on_shaft_of": "large"}}
    pairs = [{"driver": "small", "driven": "large", "center_distance": 60}, {"driver": "screw", "driven": "nut"}]
    tables = {"gears": gears | {"nut": {"kind": "lead_nut"}}, "pairs": pairs, "frame": {}}
    root = gearwright.build(gearwright.read_design(tables))
    assert add_fly_in(scene, root) == []
    # The screw's flat passes through its pulley, as the guide says.
    assert overlaps(scene, root) == [["large", "screw"]]


@pytest.mark.sweep
def test_own_parts_come_last_onto_a_frame(scene):
    root = gearwright.build(gearwright.read_design(GEAR_DRIVE | {"frame": {}}))
    go(1)
    top = max((own.matrix_world @ Vector(corner)).z for own in bpy.data.objects for corner in own.bound_box)
    object_of("pointer", rod_of(25, top + 1, top + 4))
    attach("pointer", "pinion")
    rest = poses(1, ["pointer"])
    OPS.fly_in()
    waiting = poses(1, ["pointer"])
    assert abs(waiting - rest).max() > 10 and poses(root["delay"] / 2, ["pointer"]) == pytest.approx(waiting, abs=1e-3)
    assert not [pair for pair in overlaps(scene, root) if "pointer" in pair]


def test_a_bake_keeps_them_on_their_pins_until_a_joint_changes():
    root, _ = engine(GEAR_DRIVE, motion={"turns": 9, "frames": 120})
    times = (1, 2.3, 17.75, 60.5, 119.9)
    driven = np.array([poses(time) for time in times])
    OPS.bake()
    drivers = [
        curve for pivot in marks.pivots_of(root) if pivot.animation_data for curve in pivot.animation_data.drivers
    ]
    assert drivers and all(curve.mute for curve in drivers)
    assert np.array([poses(time) for time in times]) == pytest.approx(driven, abs=0.04)
    choose("cam")
    OPS.detach()
    assert not is_baked(root) and poses(times[2], OWN[:3]) == pytest.approx(driven[2, :3], abs=1e-4)


def test_the_studio_frames_them_and_leaves_their_materials(scene):
    engine(GEAR_DRIVE)
    OPS.studio()
    go(1)
    far_end = world_to_camera_view(scene, scene.camera, Vector((CRANK + ROD + 24, 0, 24)))
    assert 0 < far_end.x < 1 and 0 < far_end.y < 1 and not bpy.data.objects["piston"].data.materials


def test_the_exports_hold_them(tmp_path):
    _, solids = engine(GEAR_DRIVE, motion={"turns": 30})
    mirrored = rod_of(5, 40, 44, 8)
    object_of("a/b", mirrored, Matrix.Diagonal((-2, 1, 3, 1)))
    attach("a/b", "pinion", ratio=-3)
    player = Player(tmp_path / "glb")
    assert max(player.miss(name, frame) for name in OWN for frame in (1.25, 33.5, 77.875)) < 0.05
    OPS.export_files(directory=str(tmp_path), formats={"stl"}, source="scene")
    for name, solid in (solids | {"a_b": mirrored}).items():
        assert trimesh.load(tmp_path / f"{name}.stl").volume == pytest.approx(solid.volume(), rel=1e-4)
