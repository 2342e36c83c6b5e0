"""The user's own meshes are joined to the gears by clicks."""

import math

import bpy
from mathutils import Vector
from steps import OPS, active, gearwright, look, start
from user import module

marks, listing = module("gear_addon.own_parts.marks"), module("gear_addon.own_parts.listing")
MIDDLE, DISTANCE = (105, 0, 0), 580
# Points of the parts that are in plain view from above, at rest.
ON = {
    "sprocket": (22, 0, 7),
    "wheel": (217, 35, 7),
    "crank": (-8, 9, 18),
    "rod": (-100, 0, 28),
    "piston": (-176, 8, 44),
    "cam": (228, 0, 20),
}
CRANK_PIN, WRIST_PIN = (-40, 0, 29), (-160, 0, 46)


def click(user, point, **keys):
    # Two clicks in one place would go on to the object behind.
    yield from user.move(complex(20, 20))
    yield from user.move(point)
    yield from user.press("LEFTMOUSE", **keys)


def pick_parts(user, *names):
    for number, name in enumerate(names):
        yield from click(user, ON[name], **({"shift": True} if number else {}))
    assert sorted(own.name for own in bpy.context.view_layer.objects.selected) == sorted(names)
    assert active().name == names[-1]


def joint(user, kind, point, picture):
    yield from user.button(OPS.add_joint, kind=kind)
    yield from user.move(point)
    yield from user.picture(picture)
    yield from user.press("LEFTMOUSE")
    assert not user.window.modal_operators


def rows(name):
    return sorted(row.text for row in listing.joint_rows(bpy.data.objects[name]))


def travel(frame):
    """Return how far the piston is from where it was imported."""
    bpy.context.scene.frame_set(frame)
    return bpy.data.objects["piston"].matrix_world.translation.x


def the_engine_of_the_tutorial(user):
    yield from start(user)
    yield from user.button(OPS.add_pair, style="sprocket", driver_teeth=13, driven_teeth=26)
    with user.in_view():
        bpy.ops.wm.obj_import("EXEC_DEFAULT", True, filepath="window/engine-parts.obj")
    yield from look(user, MIDDLE, DISTANCE, tilt=0.35)
    yield from click(user, (0, -150, 0))
    counts = []

    def counted(*steps):
        user.actions = 0
        for step in steps:
            yield from step
        counts.append(user.actions)

    yield from counted(pick_parts(user, "crank", "sprocket"), user.button(OPS.attach))
    yield from counted(pick_parts(user, "cam", "wheel"), user.button(OPS.attach))
    yield from counted(pick_parts(user, "crank", "rod"), joint(user, "hinge", CRANK_PIN, "engine-hinge"))
    yield from counted(pick_parts(user, "rod", "piston"), joint(user, "hinge", WRIST_PIN, "engine-wrist"))
    assert marks.notes_of([marks.pivot_of(active())])[0].state == "free"
    yield from user.picture("engine-free")
    yield from counted(pick_parts(user, "piston"), joint(user, "slide", ON["piston"], "engine-slide"))
    print("actions for each attachment and joint of the engine:", counts, "in all", sum(counts))
    assert max(counts) <= 4 and rows("piston") == ["Hinge with rod", "Slide with the ground"]
    assert abs(travel(21) - (160 - 134.8913)) < 1e-3

    yield from user.move(complex(400, 100))
    yield from user.press("Z", ctrl=True)
    assert rows("piston") == ["Hinge with rod"] and abs(travel(21)) < 1e-3
    yield from user.press("Z", ctrl=True, shift=True)
    assert abs(travel(21) - (160 - 134.8913)) < 1e-3
    yield from user.picture("engine-running")

    bpy.context.scene.frame_set(1)
    yield from pick_parts(user, "wheel")
    yield from user.button(OPS.loop)
    assert bpy.context.scene.frame_end == 240
    result = gearwright.check(frames=24, between=False)
    assert not result["interference"] and not result["warnings"]
    cam = bpy.data.objects["cam"]
    before = cam.matrix_world.translation.copy()
    active().gearwright.gear_teeth = 39
    yield from user.wait()
    assert (cam.matrix_world.translation - before).length > 1
    yield from user.button(OPS.total_angle)
    bpy.context.scene.frame_set(1)
    rest = active().parent["wheel_angle"]
    bpy.context.scene.frame_set(721)
    assert abs(active().parent["wheel_angle"] - rest - 2 * math.tau) < 1e-4


def a_pick_can_be_stopped_and_a_part_deleted(user):
    yield from start(user, (-60, 0, 0), 420)
    yield from user.button(OPS.add_pair)
    with user.in_view():
        bpy.ops.wm.obj_import("EXEC_DEFAULT", True, filepath="window/engine-parts.obj")
    yield from look(user, (-60, 0, 0), 420)
    yield from click(user, (0, -90, 0))
    yield from pick_parts(user, "rod")
    yield from user.button(OPS.add_joint, kind="hinge")
    yield from click(user, ON["rod"])
    yield from user.picture("engine-miss")
    assert user.window.modal_operators
    yield from user.press("ESC")
    assert not user.window.modal_operators and not marks.pivots_by_root()
    yield from pick_parts(user, "rod", "piston")
    yield from joint(user, "hinge", WRIST_PIN, "")
    axis = marks.stored_body(marks.pivot_of(active())).joints[0].on_self
    assert (Vector(axis.point).xy - Vector(WRIST_PIN).xy).length < 1e-3
    yield from pick_parts(user, "piston")
    yield from user.press("DEL")
    assert not marks.pivots_by_root() and not bpy.data.objects["rod"].parent
    yield from user.press("Z", ctrl=True)
    yield 0.5
    assert rows("rod") == ["Hinge with piston"]


STORIES = (the_engine_of_the_tutorial, a_pick_can_be_stopped_and_a_part_deleted)
