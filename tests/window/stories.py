"""What users do with the mouse. `make test-window` runs this in Blender's window."""

import cmath
import math
import sys
from pathlib import Path

import bpy

sys.path.insert(0, str(Path(__file__).parent))
import checks
import contact
import linkages
import own_parts
from steps import (
    OPS,
    active,
    at,
    centre,
    design,
    gears,
    gearwright,
    handle,
    is_clear,
    look,
    pair,
    place,
    select,
    start,
    storage,
)
from user import module, run


def a_wall_of_twelve(user):
    yield from start(user, (150, 0, 0), 640)
    user.actions = 0
    yield from user.button(bpy.ops.wm.tool_set_by_id, name="gearwright.gear")
    yield from user.move((0, 0))
    yield from user.press("LEFTMOUSE")
    wall = [active()]
    plan = [(0, 30, 40), (1, -45, 18), (2, 15, 48), (3, 75, 15), (4, 20, 36), (5, -50, 12), (6, -40, 30), (3, -75, 20)]
    for host, direction, teeth in [*plan, (8, -165, 10), (0, -95, 60), (1, 120, 8)]:
        wall.append((yield from place(user, wall[host], direction, teeth, f"wall-{len(wall):02d}")))
    yield from user.button(bpy.ops.screen.animation_play)
    yield 0.5
    actions = user.actions + 1
    yield from user.button(bpy.ops.screen.animation_cancel)
    assert len({each.gearwright.gear_teeth for each in gears()}) == 12 and len(design().pairs) == 11
    yield from user.button(OPS.check)
    while bpy.context.window_manager.gearwright.progress >= 0:
        yield 0.2
    result = module("gear_addon.scene_check.results").last_result(bpy.context.scene)
    assert len(result["pairs"]) >= 11 and not result["interference"]
    print("actions for twelve gears, turning and checked:", actions)
    assert actions <= 26
    yield from user.press("ESC")
    yield from user.picture("wall")


def the_clockwork_of_the_tutorial(user):
    yield from start(user, (95, -15, 0), 480)
    yield from user.button(bpy.ops.wm.tool_set_by_id, name="gearwright.gear")
    yield from user.move((0, 0))
    bpy.context.window_manager.gearwright.tool_teeth = 72
    yield from user.press("LEFTMOUSE")
    wheels = [active()]
    wheels[0].gearwright.gear_face_width = 6
    for direction, pinion_teeth, teeth in ((15, 12, 60), (-45, 15, 48)):
        pinion = yield from place(user, wheels[-1], direction, pinion_teeth, "clockwork-1" * (teeth == 60))
        wheels.append((yield from place(user, pinion, direction, teeth, ctrl=True)))
    yield from place(user, wheels[-1], 30, 12)
    yield from user.press("ESC")
    for wheel in wheels:
        wheel.gearwright.gear_spokes = True
        wheel.gearwright.gear_spokes_style = "curved"
    wheels[0].gearwright.rpm = 1.5
    yield from look(user, (95, -15, 0), 400, tilt=0.6)
    yield from select(user, wheels[1])
    yield from user.picture("clockwork-2")
    assert abs(gearwright.report(design())["summary"]["ratio"] * 96 + 1) < 1e-9
    wheels[0].gearwright.has_frame = True
    yield from user.button(OPS.loop)
    yield from user.button(OPS.round_edges)
    yield from user.button(OPS.studio, material="metal")
    assert "top_plate" in bpy.data.objects
    bpy.context.scene.frame_end = 48
    yield from checks.checked(user)
    first, *_, last = checks.results.last_groups(bpy.context.scene)
    assert first.worst["role"] == "mesh" and first.state == "clear" and last.is_fit
    bpy.context.view_layer.objects.active = None
    yield from user.picture("clockwork-findings")


def two_mates_a_shaft_and_a_refusal(user):
    pinion, wheel = yield from pair(user)
    assert abs(centre(wheel) - centre(pinion) - 48) < 1e-4
    yield from user.button(bpy.ops.wm.tool_set_by_id, name="gearwright.gear")
    yield from place(user, pinion, 75, 24, "locked")
    assert len(gears()) == 2
    idler = yield from place(user, pinion, 120, 24)
    yield from place(user, idler, 25, 30, "between")
    assert len(design().pairs) == 4 and is_clear()
    step = yield from place(user, wheel, -60, 12, "shaft", ctrl=True)
    assert step.gearwright.gear_on_shaft_of == "wheel" and centre(step) == centre(wheel)
    yield from user.press("Z", ctrl=True)
    assert len(gears()) == 4
    distance = user.view.view_distance
    yield from user.move((-110, -70))
    yield from user.wheel(1)
    yield 0.3
    assert user.view.view_distance < distance


def a_wall_beside_the_default_cube(user):
    """A metre scene, seen from the front. At the end the add-on is switched off with its tool in hand."""
    yield from user.press("NUMPAD_1")
    yield 1.0
    yield from user.button(bpy.ops.wm.tool_set_by_id, name="gearwright.gear")
    yield from user.move((1.2, 0, 0))
    yield from user.picture("cube")
    with user.in_view():
        ray = module("gear_addon.viewport.mouse").ray_at(bpy.context, at(user.pixel((1.2, 0, 0))))
        assert module("gear_addon.viewport.aiming").aim_at(bpy.context, ray, False).grazes == "Cube"
    for point in ((2.5, 0, 0), (2.5, 0, 0.7), (2.9, 0, -2.3), (2.7, 0, -0.7)):
        yield from user.move(point)
        yield from user.press("LEFTMOUSE")
    yield from user.picture("front")
    assert len(design().gears) == len(gears()) == 4 and len(design().pairs) == 3
    assert all(abs(each.matrix_world.translation.y) < 1e-5 for each in gears()) and is_clear()
    for operator in (bpy.ops.preferences.addon_disable, bpy.ops.preferences.addon_enable):
        with user.in_view():
            operator(module=gearwright.__name__)
        yield from user.move((1, 0, 2))
        yield 0.5


def the_handles(user):
    pinion, wheel = yield from pair(user)
    yield from select(user, wheel)
    yield from user.button(OPS.add_on_shaft)
    step = active()
    yield from user.button(OPS.add_mate)
    last = active()
    yield from look(user)
    yield from select(user, wheel)
    yield from user.picture("handles")
    apart = abs(centre(last))
    yield from user.drag(handle(user, "roll"), (40, 20), (0, 48), picture="roll")
    assert abs(centre(wheel) - 48j) < 1 and abs(abs(centre(last)) - apart) < 1e-3 and centre(pinion) == 0
    before = centre(wheel)
    yield from user.drag(handle(user, "roll"), (40, 20), end="ESC")
    assert centre(wheel) == before
    grip = handle(user, "teeth")
    yield from user.drag(grip, grip + 10 + 10j, grip + 20 + 20j, picture="teeth")
    assert wheel.gearwright.gear_teeth > 33
    grip, middle, angle = handle(user, "crank"), handle(user, "roll"), wheel.rotation_euler.z
    yield from user.drag(grip, *(middle + (grip - middle) * cmath.rect(1, each) for each in (0.5, 1.0)))
    assert abs(cmath.rect(1, wheel.rotation_euler.z - angle) - cmath.rect(1, 1.0)) < 0.05
    yield from look(user, tilt=1.0)
    grip = handle(user, "face_width")
    yield from user.drag(grip, grip + 5j, grip + 12j)
    assert wheel.gearwright.gear_face_width > 22
    yield from select(user, step)
    grip, height = handle(user, "slide"), last.location.z
    yield from user.drag(grip, grip + 20j, grip + 60j, picture="slide")
    assert last.location.z == step.location.z > height + 5 and is_clear()


def blenders_keys(user):
    pinion, wheel = yield from pair(user)
    yield from select(user, wheel)
    yield from user.button(OPS.add_mate)
    third = active()
    yield from look(user)
    yield from user.press("F2")
    yield from user.type("idler")
    assert list(design().gears) == ["pinion", "wheel", "idler"]
    home = centre(third)
    yield from user.press("G")
    yield from user.move(complex(460, 480))
    yield from user.press("LEFTMOUSE")
    assert centre(third) != home
    yield from user.picture("left")
    yield from user.drag(handle(user, "back"))
    assert abs(centre(third) - home) < 1e-4
    yield from user.move(complex(400, 400))
    yield from user.press("D", shift=True)
    yield from user.move(complex(400, 150))
    yield from user.press("LEFTMOUSE")
    copy = active()
    assert list(design(copy).gears) == ["idler"] and storage.root_of(copy) != storage.root_of(third)
    assert abs(centre(copy).real - home.real) < 1e-3 and centre(copy).imag < -50
    for keys, count in (({}, 3), ({"shift": True}, 4)):
        yield from user.press("Z", ctrl=True, **keys)
        yield 0.3
        assert len(gears()) == count
    pinion, wheel, third, copy = (bpy.data.objects[name] for name in ("pinion", "wheel", "idler", "idler.001"))
    copy.gearwright.gear_teeth = 21
    assert third.gearwright.gear_teeth == 30
    yield from select(user, third, copy)
    yield from user.button(OPS.connect)
    assert len(design(copy).pairs) == 3 and abs(centre(copy) - home + 51j) < 1e-2
    yield from select(user, pinion, wheel, third, copy)
    yield from user.press("R")
    yield from user.type("37")
    assert abs(abs(cmath.phase(centre(wheel) - centre(pinion))) - math.radians(37)) < 1e-4 and is_clear()
    before = {each.name: each.matrix_world.copy() for each in (pinion, third, copy)}
    yield from select(user, wheel)
    yield from user.press("DEL")
    assert "wheel" not in design(pinion).gears
    for name, matrix in before.items():
        assert all(row.length < 1e-3 for row in bpy.data.objects[name].matrix_world - matrix)
    for keys, count in (({}, 4), ({"shift": True}, 3), ({}, 4)):
        yield from user.press("Z", ctrl=True, **keys)
        yield 0.3
        assert len(design(bpy.data.objects["pinion"]).gears) == len(gears()) == count


def the_panel_and_the_timeline(user):
    _, wheel = yield from pair(user)
    yield from look(user, distance=200, tilt=0.6)
    root = storage.root_of(wheel)
    for frame in (20, 90):
        root.keyframe_insert('["angle"]', frame=frame)
    yield from select(user, wheel)
    assert module("gear_addon.viewport.guides").input_keys(wheel) == [20, 90]
    yield from user.picture("panel")
    yield from user.button(OPS.add_mate)
    assert bpy.context.window_manager.operators[-1].teeth == 30
    yield from user.move(complex(75, 20))
    yield from user.press("LEFTMOUSE")
    yield from user.picture("mate")
    yield from select(user, wheel)
    wheel.gearwright.gear_teeth = 2
    assert storage.blamed_field(root) == "gear_teeth"
    yield from select(user, wheel)
    yield from user.picture("refusal")
    yield from user.button(OPS.revert)
    with user.in_view():
        bpy.ops.object.modifier_add(type="BEVEL")
    yield from user.wait()
    assert not wheel.modifiers[0].use_clamp_overlap
    # A fault in a panel, an overlay or a ghost is printed.
    for name in ("bevel", "rack", "variable-ratio", "differential", "lantern", "nema17-planetary"):
        bpy.data.batch_remove(list(bpy.data.objects))
        yield from user.button(OPS.add_example, name=name)
        yield from user.button(bpy.ops.wm.tool_set_by_id, name="gearwright.gear")
        yield from user.move(tuple(active().matrix_world.translation))
        yield 0.2
        yield from user.press("ESC")


def an_escapement(user):
    yield from start(user, (0, -60, 0), 520)
    yield from user.button(OPS.add_pair, style="escape_wheel")
    yield from select(user, bpy.data.objects["escape_anchor"])
    active().gearwright.gear_period = 0.8
    yield from user.picture("escapement")
    assert design().gears["escape"].period == 0.8 and is_clear()


def a_ratchet_with_a_lever(user):
    yield from start(user, (0, 15, 0), 260)
    yield from user.button(OPS.add_pair, style="ratchet")
    yield from select(user, bpy.data.objects["ratchet_pawl"])
    active().gearwright.gear_lever = True
    yield from user.picture("ratchet")
    assert "ratchet_lever_pawl" in bpy.data.objects and is_clear()


def gears_from_elsewhere(user):
    """STL files in millimetres, imported into the default scene, one of them too close to the other."""
    yield from start(user, middle=(22, 0, 0), distance=170)
    gears = {"pinion": {"teeth": 14, "bore": 5, "bore_shape": "d"}, "wheel": {"teeth": 38, "bore": 8, "spokes": {}}}
    gearwright.export(gearwright.read_design({"defaults": {"module": 1.5, "backlash": 0.08}, "gears": gears}), ".")
    for name, x in (("wheel", 38.4), ("pinion", 0)):
        yield from user.button(
            lambda *_, name=name: bpy.ops.wm.stl_import("EXEC_DEFAULT", True, filepath=f"{name}.stl")
        )
        active().location.x = x
    yield from select(user, bpy.data.objects["wheel"], bpy.data.objects["pinion"])
    yield from user.button(OPS.identify)
    yield from user.picture("identify")
    bpy.context.window_manager.gearwright.identities = ""
    for keys, state in (({}, "jam"), ({"move": True}, "ok")):
        yield from user.button(OPS.rig_selected, **keys)
        while user.window.modal_operators:
            yield 0.1
        assert storage.stored_rig(bpy.data.objects["Gear rig"])["pairs"][0]["state"] == state
        assert module("gear_addon.scene_check.results").last_result(bpy.context.scene)["interference"] == (not keys)
        yield from user.picture(f"rig-{state}")
    for _ in range(4):
        yield from user.press("Z", ctrl=True)
    assert "Gear rig" not in bpy.data.objects and not bpy.data.objects["wheel"].parent
    yield from select(user, bpy.data.objects["wheel"])
    yield from user.button(OPS.replace)
    assert active().gearwright.gear_teeth == 38
    yield from select(user, bpy.data.objects["pinion"])
    yield from user.button(OPS.fit_mate, mate="rack")
    yield from user.picture("replaced")
    assert "rack" in design().gears


def teeth_under_load(user):
    """A reducer is sized in the default scene, relieved, painted, and then misaligned."""
    yield from start(user, middle=(25, 0, 0), distance=150)
    duty = {"power": 7.5, "rpm": 1450, "ratio": 2, "material": "16MnCr5", "accuracy": 6}
    yield from user.button(OPS.size, **duty)
    yield from select(user, bpy.data.objects["pinion"])
    for each in module("gear_addon.panels.strength").CLASSES:
        bpy.utils.unregister_class(each)
        each.bl_options, each.bl_category, each.bl_idname = set(), "Load", f"{each.bl_idname}_open"
        bpy.utils.register_class(each)
    yield 0.3
    next(each for each in user.area.regions if each.type == "UI").active_panel_category = "Load"
    yield from user.button(OPS.paint_pressure)
    panel, peak = active().gearwright, module("gear_addon.scene.pressure").painted_peak
    before = peak(storage.root_of(active()))
    panel.gear_tip_relief_auto = True
    panel.pair_misalignment = 0.015
    assert peak(storage.root_of(active())) > 1.1 * before
    yield from look(user, (22, 0, 0), 110, 1.0)
    yield from user.picture("rated")
    bpy.utils.unregister_class(module("gear_addon.panels.strength").StrengthPanel)
    yield from user.wait()
    yield from user.picture("pressure")
    assert is_clear()


def ratings_round_a_corner(user):
    """A worm drive and a bevel pair are sized, and the panel shows their ratings, and those of other drives."""
    yield from start(user, middle=(40, 0, 0), distance=400)
    panel = module("gear_addon.panels.strength").StrengthPanel
    if panel.is_registered:
        bpy.utils.unregister_class(panel)
    panel.bl_options, panel.bl_category, panel.bl_idname = set(), "Rated", "GEARWRIGHT_PT_rated"
    bpy.utils.register_class(panel)
    duties = {
        "agma6034": {"arrangement": "worm", "ratio": 40, "center_distance": 80},
        "iso10300": {"arrangement": "bevel", "ratio": 2, "material": "16MnCr5", "center_distance": 0},
    }
    for method in (*duties, "timing_belt", "roller_chain"):
        bpy.data.batch_remove(list(bpy.data.objects))
        if method in duties:
            yield from user.button(OPS.size, power=0.75, rpm=1450, **duties[method])
        else:
            kind = "pulley" if method == "timing_belt" else "sprocket"
            pairs = [{"driver": "small", "driven": "wheel", "load": {"rpm": 500, "power": 0.01}}]
            wheels = {"small": {"kind": kind, "teeth": 20}, "wheel": {"kind": kind, "teeth": 30}}
            gearwright.build(gearwright.read_design({"gears": wheels, "pairs": pairs}))
        yield from select(user, bpy.data.objects["wheel"])
        yield 0.3
        next(each for each in user.area.regions if each.type == "UI").active_panel_category = "Rated"
        user.area.tag_redraw()
        yield from user.wait()
        yield from user.picture(method)
        assert gearwright.report(design())["pairs"][0]["strength"]["method"] == method
    bpy.data.batch_remove(list(bpy.data.objects))
    gears = {"pinion": {"teeth": 20, "bore": "auto"}, "wheel": {"teeth": 50, "bore": 15}}
    pairs = [{"driver": "pinion", "driven": "wheel", "load": {"rpm": 1450, "power": 5}}]
    defaults = {"module": 3, "material": "16MnCr5", "keyway": True}
    gearwright.build(gearwright.read_design({"defaults": defaults, "gears": gears, "pairs": pairs, "frame": {}}))
    yield from select(user, bpy.data.objects["wheel"])
    yield from user.wait()
    yield from user.picture("overloaded")
    assert gearwright.report(design())["rating"]["failures"]
    bpy.utils.unregister_class(panel)


def belts_and_other_drives(user):
    """Each drive is added from the panel, and the belt is given an idler, another size and a check."""
    yield from start(user, middle=(30, 0, 0), distance=130)
    yield from user.button(OPS.add_pair, style="pulley")
    storage.root_of(active()).location = 0, 0, 0
    yield from user.button(OPS.add_mate, mate="idler")
    yield from select(user, bpy.data.objects["pulley"])
    active().gearwright.gear_belt = "htd3m"
    yield from look(user, (40, 0, 0), 170, 0.6)
    yield from user.picture("belt")
    assert len(design().gears) == 3 and is_clear()
    for style, distance in (("sprocket", 600), ("cycloidal_disc", 220), ("crank", 220)):
        bpy.data.batch_remove(list(bpy.data.objects))
        yield from user.button(OPS.add_pair, style=style)
        storage.root_of(active()).location = 0, 0, 0
        yield from select(user, gears()[-1] if style == "crank" else bpy.data.objects[next(iter(design().gears))])
        yield from look(user, (distance / 5, 0, 0), distance, 0.6)
        yield from user.picture(style)
        assert is_clear()


def a_cam_on_a_shaft(user):
    """It is added to the selected gear, and given another lift and another follower."""
    yield from start(user)
    yield from user.button(OPS.add_pair)
    storage.root_of(active()).location = 0, 0, 0
    yield from user.button(OPS.add_on_shaft, style="cam")
    yield from look(user, (30, 25, 0), 260, 0.6)
    yield from user.picture("cam")
    assert is_clear()
    yield from user.button(OPS.pick, among="row", index=2)
    active().gearwright.gear_segments_row_law = "modified_sine"
    yield from user.button(OPS.set_follower, kind="swinging")
    yield from user.picture("cam-swinging")
    yield from user.button(OPS.draw_lift, step="open")
    yield from user.picture("cam-drawing")
    yield from user.button(OPS.draw_lift, step="apply")
    yield from user.button(OPS.draw_lift, step="close")
    yield from user.picture("cam-drawn")
    assert "points" in design().tables["gears"]["cam"]["lift"] and is_clear()


def a_lone_rack(user):
    """It has no pitch circle and no arrow, which leaves the overlay nothing to draw."""
    yield from start(user)
    gearwright.build(gearwright.read_design({"gears": {"rack": {"kind": "rack", "teeth": 12, "module": 2}}}))
    yield from select(user, bpy.data.objects["rack"])
    yield from look(user)
    assert bpy.context.window_manager.gearwright.guides and list(design().gears) == ["rack"]


run(
    [
        a_wall_of_twelve,
        the_clockwork_of_the_tutorial,
        two_mates_a_shaft_and_a_refusal,
        the_handles,
        blenders_keys,
        the_panel_and_the_timeline,
        a_wall_beside_the_default_cube,
        gears_from_elsewhere,
        teeth_under_load,
        ratings_round_a_corner,
        belts_and_other_drives,
        a_cam_on_a_shaft,
        an_escapement,
        a_ratchet_with_a_lever,
        a_lone_rack,
        *checks.STORIES,
        *linkages.STORIES,
        *own_parts.STORIES,
        *contact.STORIES,
    ]
)
