"""Making and editing linkages in Blender. Lengths and paths are measured between the pins' objects as they play."""

import bpy
import gearwright
import numpy as np
import pytest
from gearwright.gear_addon.properties.selection import selection_of
from gearwright.gear_addon.scene import storage
from gearwright.gear_addon.scene.object_edits import follow_edits, remember
from gearwright.gear_addon.scene.places import displaced_parts
from gearwright.geomlib.curves.polygons import distance_to_outline
from mathutils import Matrix
from support import cams, linkages
from support.scenes import go

pytestmark = pytest.mark.usefixtures("addon")
OPS = bpy.ops.gearwright
SWEEP = pytest.mark.sweep
FRAMES = range(1, 121, 7)


def select(*names):
    for target in bpy.context.scene.objects:
        target.select_set(target.name in names)
    bpy.context.view_layer.objects.active = bpy.data.objects[names[-1]]
    return bpy.data.objects[names[-1]].gearwright


def selection():
    return selection_of(bpy.context.view_layer.objects.active)


def tables():
    return selection().assembly.design.tables


def problem():
    return storage.problem_of(selection().root)


def build(design, name="crank"):
    root = gearwright.build(gearwright.read_design(design))
    select(name)
    remember()
    return root


def paths(*names, frames=FRAMES):
    """Return the places (names, frames) in the XY plane."""
    places = []
    for frame in frames:
        go(frame)
        places.append([complex(*bpy.data.objects[name].matrix_world.translation[:2]) for name in names])
    go(1)
    return np.array(places).T


def length(one, other):
    distances = abs(np.subtract(*paths(one, other)))
    assert np.ptp(distances) < 2e-3
    return pytest.approx(distances[0], abs=2e-3)


def is_clear():
    data = gearwright.check(frames=8, between=False)
    return data["pairs"] and not data["interference"] and not data["warnings"]


def behind_a_pinion(design):
    """The crank is then the driven gear, so edits of the pinion move it and turn it."""
    design["gears"] = {"pinion": {"teeth": 17}, **design["gears"]}
    design["pairs"] = [{"driver": "pinion", "driven": "crank", "direction": 0}]
    design["motion"] = {"turns": 4}
    shift = 17 + design["gears"]["crank"]["teeth"]
    design["gears"]["pinion"]["position"] = [-shift, 0, 0]
    return design


def drawn_four_bar():
    """No link states its length, so any slip of a pin would change one."""
    pins = {"pivot": linkages.fixed(100, 0), "c": linkages.free(90, 75), "pen": {"on": "coupler", "at": [40, 30]}}
    return linkages.on_crank(20, pins, {"coupler": linkages.bar("a", "c"), "rocker": linkages.bar("pivot", "c")})


def shape():
    """The lengths of a four-bar, and the sides on which its joint and its pen lie."""
    a, c, pivot, pen = paths("a", "c", "pivot", "pen")
    sides = {*np.sign(((c - a) / (pivot - a)).imag)}, {*np.sign(((pen - a) / (c - a)).imag)}
    pairs = ("a", "c"), ("c", "pivot"), ("a", "pen"), ("c", "pen"), ("crank", "pivot")
    return [length(*pair) for pair in pairs], sides


def assert_shape(before):
    lengths, sides = shape()
    assert [own.expected for own in lengths] == before[0] and sides == before[1]


@pytest.mark.parametrize("kind", ["slider_crank", "four_bar"])
@pytest.mark.parametrize(("module", "teeth", "has_arm"), [(2, 30, False), pytest.param(0.5, 20, True, marks=SWEEP)])
def test_one_click_adds_a_linkage_that_runs_clear(kind, module, teeth, has_arm):
    OPS.add_pair(module=module, driven_teeth=teeth)
    select("wheel")
    OPS.add_linkage(kind=kind)
    assert ("arm" in tables()["gears"]) == has_arm and not selection().notices and is_clear()
    select("crank_pin").motion_turns = teeth / 18
    crank = length("wheel", "crank_pin").expected
    if kind == "slider_crank":
        select("slider")
        (wrist,) = paths("wrist_pin", frames=range(1, 121))
        assert abs(wrist - wrist[:, None]).max() == pytest.approx(2 * crank, rel=2e-3)
        assert selection().element_figures["stroke"] == pytest.approx(2 * crank, abs=2e-3)
    else:
        select("joint")
        least, most = selection().element_figures["transmission_angle"]
        assert 45 < least < 90 < most < 135


@pytest.mark.parametrize("edit", ["teeth", "roll", pytest.param("direction", marks=SWEEP)])
def test_a_linkage_goes_along_with_its_gear_and_keeps_its_shape(edit):
    build(behind_a_pinion(drawn_four_bar()))
    before, axis = shape(), paths("crank")[0, 0]
    if edit == "teeth":
        select("pinion").gear_teeth = 24
    elif edit == "roll":
        OPS.adjust(handle="roll", value=70)
    else:
        select("crank").pair_direction = -50
    assert not problem() and abs(paths("crank")[0, 0] - axis) > 5
    assert_shape(before)


@pytest.mark.parametrize("design", [linkages.shaper, linkages.scotch_yoke, pytest.param(linkages.triad, marks=SWEEP)])
def test_sliders_and_loops_keep_their_motion_when_their_gear_is_turned(design):
    def motion():
        (figures,) = gearwright.report(selection().assembly.design)["linkages"]
        strokes = [slider["stroke"] for slider in figures["sliders"].values()]
        return [*strokes, *(size for pin in figures["pins"].values() for size in pin["path"])]

    build(design())
    before = motion()
    select("crank").gear_start_angle = 140
    select("crank").gear_position_0 = 33
    assert not problem() and motion() == pytest.approx(before, abs=2e-3)


def test_a_removed_gear_takes_along_what_only_it_held_and_says_so():
    design = linkages.geared_five_bar()
    design["pins"]["wrist"], design["links"]["rod"] = linkages.free(-60, 0), linkages.bar("a", "wrist")
    design["sliders"] = {"piston": {"pin": "wrist"}}
    build(design)
    before = paths("wrist")
    bpy.data.objects.remove(bpy.data.objects["second"])
    (message,) = follow_edits()
    assert all(name in message for name in ("b,", "c,", "left", "right"))
    assert list(tables()["pins"]) == ["a", "wrist"] and list(tables()["links"]) == ["rod"]
    assert "left" not in bpy.data.objects and np.allclose(paths("wrist"), before, atol=1e-3)


def test_a_deleted_link_leaves_a_draft_that_can_be_mended_cleared_or_reverted():
    root = build(drawn_four_bar())
    before = shape()
    bpy.data.objects.remove(bpy.data.objects["coupler"])
    assert "draft" in follow_edits()[0] and "rocker can move" in problem()
    OPS.revert()
    assert_shape(before)

    OPS.remove_element(name="rocker")
    assert "coupler can move" in problem() and "pivot" not in selection().tables["pins"]
    select("c")
    OPS.add_slider()
    assert not problem() and length("a", "c") == before[0][0].expected and "rocker" not in bpy.data.objects

    OPS.remove_element(name="slider")
    OPS.remove_element(extent="loose")
    assert not problem() and list(tables()["pins"]) == ["a"] and "links" not in tables()
    OPS.remove_element(name="a", extent="linkage")
    assert [part.name for part in root.children_recursive] == ["crank"]


def test_a_link_that_loses_a_pin_keeps_the_others_in_their_places():
    design = linkages.four_bar(100, 20, 90, 70)
    design["pins"] |= {"tip": linkages.free(40, 60), "pen": {"on": "coupler", "at": [20, -25]}}
    design["links"]["coupler"] = linkages.bar("tip", "a", "c", lengths=[60, 90, 50])
    build(design)
    before = paths("c", "pen")
    OPS.remove_element(name="tip")
    assert tables()["links"]["coupler"] == {"pins": ["a", "c"], "lengths": [90]}
    assert np.allclose(paths("c", "pen"), before, atol=1e-3)


def test_renaming_keeps_objects_and_references():
    build(linkages.slider_crank())
    before, clip = paths("wrist"), bpy.data.objects["wrist_circlip"]
    select("wrist_circlip").element_name = "gudgeon"
    bpy.data.objects["piston"].name = "ram"
    select("crank").gear_name = "flywheel"
    assert not follow_edits() and clip.name == "gudgeon_circlip" and "ram_guide" in bpy.data.objects
    assert tables()["sliders"]["ram"]["pin"] == "gudgeon" and tables()["pins"]["a"]["on"] == "flywheel"
    select("rod").element_name = "flywheel"
    assert "gear called" in problem() and np.allclose(paths("gudgeon"), before)


def test_a_duplicate_has_the_parts_of_a_linkage_that_were_duplicated():
    root = build(behind_a_pinion(drawn_four_bar()))
    design, before = storage.design_of(root), paths("pen")
    for names, pins in (([part.name for part in root.children_recursive if part.name != "pinion"], 4), (["crank"], 0)):
        select(*names)
        bpy.ops.object.duplicate()
        gear = next(copy for copy in bpy.context.selected_objects if storage.part_name(copy) == "crank")
        assert not follow_edits() and storage.root_of(gear) != root
        assert len(storage.stored_assembly(storage.root_of(gear)).design.pins) == pins
    assert np.allclose(paths("pen.001", frames=[1]), before[:, :1], atol=1e-3)
    assert length("a.001", "c.001") == length("a", "c").expected

    select("rocker")
    bpy.ops.object.duplicate()
    assert not follow_edits() and storage.design_of(root) == design


@pytest.mark.parametrize("turn", [Matrix.Rotation(0.7, 4, "Z"), Matrix.Rotation(2.0, 4, "X")])
def test_meshing_two_assemblies_keeps_both_linkages_and_their_objects(turn):
    build(linkages.slider_crank(20, 70, linkage={"pin_diameter": 4}))
    select("crank").gear_name = "driver"
    select("a").element_name = "first"
    second = build(drawn_four_bar())
    before = shape()
    bpy.data.objects["coupler"]["mine"] = True
    second.matrix_world = Matrix.Translation((0, -300, 0)) @ turn
    bpy.context.view_layer.update()
    select("driver", "crank")
    OPS.connect()
    assert bpy.data.objects["coupler"]["mine"] and length("first", "wrist") == 70
    assert_shape(before)
    assert tables()["pins"]["first"]["diameter"] == 4 and "diameter" not in tables()["pins"]["a"]


def test_two_linkages_with_the_same_names_are_told_apart():
    build(linkages.slider_crank(20, 70))
    second = gearwright.build(gearwright.read_design(linkages.slider_crank(20, 90)))
    second.location.x = -300
    bpy.context.view_layer.update()
    select("crank", "crank.001")
    OPS.connect()
    assert length("a", "wrist") == 70 and length("a2", "wrist2") == 90
    assert selection().objects(bpy.context.scene).keys() == selection().assembly.components.keys()


def test_a_linkage_that_is_moved_by_hand_with_its_gear_stays_there_through_an_edit():
    root = build(drawn_four_bar())
    before = shape()
    for child in root.children:
        child.location.y += 50
    select("pen").pin_diameter = 3
    assert paths("pivot")[0, 0] == pytest.approx(100 + 50j, abs=1e-3)
    bpy.data.objects["rocker"].location.x += 9
    assert displaced_parts(root, selection().assembly, selection().objects(bpy.context.scene)) == ["rocker"]
    OPS.put_back()
    assert_shape(before)
    OPS.keep_path()
    curve = bpy.data.objects["pen_path"]
    points = np.array([complex(*(curve.matrix_world @ point.co.xyz)[:2]) for point in curve.data.splines[0].points])
    assert max(distance_to_outline(points, place) for place in paths("pen")[0]) < 0.01 and curve.data.bevel_depth > 0
    assert "pen_path" not in gearwright.check(frames=2, between=False)["parts"]


def test_the_fields_of_a_link_a_pin_and_a_slider():
    build(linkages.slider_crank())
    assert select("rod").link_lengths_0 == 120 and select("rod").link_pins == "a, wrist"
    select("rod").link_lengths_0 = 30
    assert "dead point" in problem() or "cannot meet" in problem()
    assert length("a", "wrist") == 120 and select("rod").link_lengths_0 == 30
    select("rod").link_lengths_0 = 120
    select("piston_guide").slider_through_1 = 20
    assert not problem() and selection().element_figures["stroke"] == pytest.approx(81.2854, abs=1e-4)
    assert select("wrist").pin_diameter == selection().element_figures["diameter"]

    select("rod")
    OPS.add_pin(kind="on")
    before = paths("pen")[0, 0]
    select("pen").pin_fixed = True
    assert not problem() and np.allclose(paths("pen"), before, atol=1e-3)
    select("pen").pin_on = "rod"
    assert tables()["pins"]["pen"] == {"on": "rod", "at": pytest.approx([60, 60])}


@pytest.mark.parametrize(("kind", "pin"), [("four_bar", "joint"), ("slider_crank", "wrist_pin")])
def test_a_linkage_that_was_added_follows_the_module_until_a_length_is_typed(kind, pin):
    OPS.add_pair(module=4)
    select("wheel")
    OPS.add_linkage(kind=kind)
    before = paths(pin, "crank_pin")
    for module in (0.1, 2):
        select("wheel").gear_module = module
    assert not problem() and np.allclose(paths(pin, "crank_pin"), before / 2, atol=1e-3)
    select(next(iter(tables()["links"]))).link_lengths_0 = 47
    select("wheel").gear_module = 2.5
    assert not problem() and length(pin, "crank_pin") == 47


def test_an_arm_and_its_pin_stay_together():
    OPS.add_gear(module=0.5)
    OPS.add_linkage(kind="four_bar")
    coupler = length("crank_pin", "joint").expected
    select("arm").gear_radius = 8
    assert length("arm", "crank_pin") == 8 and length("crank_pin", "joint") == coupler
    select("crank_pin")
    OPS.move_pin(move=(1, 0))
    assert select("arm").gear_radius == 9 and length("arm", "crank_pin") == 9


@SWEEP
def test_a_geared_five_bar_from_two_pins_and_a_dyad():
    OPS.add_pair(driver_teeth=24, driven_teeth=48)
    for gear in ("pinion", "wheel"):
        select(gear)
        OPS.add_pin(kind="on")
    select("crank_pin", "crank_pin_2")
    OPS.add_dyad()
    assert not problem() and length("crank_pin", "joint") == length("crank_pin_2", "joint").expected and is_clear()
    OPS.add_slider()
    assert not problem() and selection().element_figures["stroke"] > 5


@pytest.mark.parametrize("follower", [{"roller": 14}, pytest.param({"roller": 14, "pivot": [60, 0]}, marks=SWEEP)])
def test_a_follower_gets_a_pin_and_a_slider_which_go_along_with_the_cam(follower):
    build(cams.camshaft(cams.cam_table(follower, 8, base_radius=24)), "tappet")
    OPS.add_pin()
    OPS.add_slider()
    assert not problem()
    before = paths("wrist_pin") - paths("wheel")
    select("pinion").gear_position_1 = 30
    assert not problem() and np.allclose(paths("wrist_pin") - paths("wheel"), before, atol=1e-3)
    OPS.remove(among="gear", index=list(tables()["gears"]).index("cam1"))
    assert sorted(part.name for part in selection().root.children_recursive) == ["pinion", "wheel"]


def test_a_four_bar_by_hand_through_drafts():
    OPS.add_gear(teeth=30)
    OPS.add_pin(kind="on")
    OPS.add_pin(kind="fixed")
    select("pivot").pin_at_0, select("pivot").pin_at_1 = 90, 0
    OPS.add_pin(kind="free")
    drafted = bpy.context.view_layer.objects.active.gearwright
    assert "held by nothing" in problem() and drafted.element_name == "joint"
    drafted.pin_at_0, drafted.pin_at_1 = 70, 60
    OPS.add_link(pins="crank_pin, joint")
    assert "link can move" in problem()
    OPS.pick_element(name="joint")
    bpy.data.objects["pivot"].select_set(True)
    OPS.add_link()
    assert not problem() and length("pivot", "joint") == abs(20 - 60j)


@pytest.mark.parametrize(
    ("design", "pin", "others"),
    [
        (linkages.walker, "b", ["a", "hip", "c", "d", "e", "foot"]),
        pytest.param(linkages.walker, "a", ["b", "foot"], marks=SWEEP),
        (drawn_four_bar, "pivot", ["a", "c", "pen"]),
        (drawn_four_bar, "c", ["a", "pivot", "pen"]),
        (linkages.shaper, "a", ["pivot", "b", "ram_pin"]),
        (linkages.shaper, "ram_pin", ["a", "b"]),
        (cams.valve_gear, "foot", ["top", "stem"]),
        pytest.param(cams.valve_gear, "nose", ["foot", "top", "stem"], marks=SWEEP),
    ],
)
def test_a_dragged_pin_moves_alone_in_the_frame_that_is_shown(design, pin, others):
    build(design(), pin)
    before = paths(pin, *others, frames=[41])[:, 0]
    go(41)
    OPS.move_pin(move=(0.6, -0.4))
    assert paths(pin, *others, frames=[41])[:, 0] - before == pytest.approx([0.6 - 0.4j] + [0] * len(others), abs=2e-3)
