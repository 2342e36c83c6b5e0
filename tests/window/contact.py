"""Parts push each other, by clicks."""

import bpy
from checks import checked, finished, results, state, zooms
from mathutils import Matrix
from steps import OPS, look, select, start
from user import module

records, staleness = module("gear_addon.contact.records"), module("gear_addon.contact.staleness")
SHOWING = module("gear_addon.scene_check.showing").SHOWING


def box(name, low, high):
    size = [end - begin for begin, end in zip(low, high, strict=True)]
    middle = [(end + begin) / 2 for begin, end in zip(low, high, strict=True)]
    bpy.ops.mesh.primitive_cube_add(size=1, location=middle, scale=size)
    bpy.context.object.name = name
    return bpy.context.object


def cam_and_levers(user, frames):
    """A round cam, 5 mm off its axis, turns once in 48 frames under a valve, above which a rocker lies."""
    yield from start(user)
    bpy.context.scene.frame_end = frames
    with user.in_view():
        bpy.ops.mesh.primitive_cylinder_add(vertices=128, radius=20, depth=8)
        cam = bpy.context.object
        cam.name = "cam"
        cam.data.transform(Matrix.Translation((5, 0, 0)))
        cam.driver_add("rotation_euler", 2).driver.expression = "(frame - 1) * pi / 24"
        valve, rocker = box("valve", (-12, 20, -3), (12, 36, 3)), box("rocker", (0, 38, -4), (80, 43, 4))
    for part, kind, location, axis in (
        (rocker, "hinge", (50, 40, 0), (0, 0, 1)),
        (valve, "slide", (0, 30, 0), (0, 1, 0)),
    ):
        yield from select(user, part)
        yield from user.button(OPS.add_joint, kind=kind, location=location, axis=axis)
    yield from look(user, (50, 12, 0), 230, tilt=0.35)


def lift(frame):
    bpy.context.scene.frame_set(frame)
    return bpy.data.objects["valve"].matrix_world.translation.y - 28


def record():
    return records.record_of(bpy.context.scene)


def stale():
    return staleness.why_stale_for_panel(bpy.context.scene, bpy.context.view_layer)


def simulated(user, operator, **properties):
    yield from user.button(operator, **properties)
    yield from finished(user)


def a_valve_jams_and_then_trips_a_rocker_by_contact(user):
    yield from cam_and_levers(user, 49)
    scene = bpy.context.scene
    yield from user.picture("contact-before")
    yield from simulated(user, OPS.follow_contact, spring=-1)
    assert record().stoppage and abs(lift(30) - 2) < 0.01 and not stale()
    yield from user.picture("contact-jam")
    yield from user.button(OPS.show_jam, index=0)
    assert SHOWING.on and scene.frame_current_final == record().stoppage.frame
    yield from user.picture("contact-shown")
    yield from user.button(OPS.leave_finding)
    assert scene.frame_current_final == 30

    yield from select(user, bpy.data.objects["rocker"])
    yield from simulated(user, OPS.follow_contact)
    assert not record().stoppage and abs(lift(13) - 5) < 0.01
    yield from user.picture("contact-running")
    yield from user.move(complex(400, 100))
    yield from user.press("Z", ctrl=True)
    assert record().stoppage and abs(lift(13) - 2) < 0.01 and not stale()
    yield from user.press("Z", ctrl=True, shift=True)
    assert not record().stoppage and abs(lift(13) - 5) < 0.01 and not stale()
    yield from checked(user)
    assert results.last_result(bpy.context.scene)["status"] == "clear"

    yield from select(user, bpy.data.objects["cam"])
    yield from user.press("G")
    yield from user.type("x2")
    assert "The place of cam" in stale()
    yield from user.picture("contact-stale")
    yield from simulated(user, OPS.simulate_contact)
    assert not stale()
    yield from user.button(OPS.remove_contact)
    assert not record() and not stale() and abs(lift(13)) < 1e-4 and not bpy.data.actions


def a_simulation_of_contact_is_stopped_by_esc_by_an_edit_and_by_undo(user):
    yield from cam_and_levers(user, 49)
    yield from simulated(user, OPS.follow_contact, spring=-1)
    for keys in (["ESC"], ["G", "X", "NUMPAD_0", "RET"], ["Z"]):
        bpy.context.scene.frame_end = 20_000
        bpy.context.scene.frame_set(13)
        yield from select(user, bpy.data.objects["rocker"])
        yield from select(user, bpy.data.objects["rocker"])
        before = record()
        yield from user.button(OPS.follow_contact)
        yield from zooms(user)
        assert state().progress >= 0 and bpy.context.scene.frame_current_final == 13
        yield from user.picture("contact-busy" * (keys == ["ESC"]))
        for key in keys:
            yield from user.press(key, **({"ctrl": True} if key == "Z" else {"unicode": "0"} if "0" in key else {}))
        yield 0.5
        assert state().progress < 0 and record() == before and abs(lift(13) - 2) < 0.01
        assert records.spring_of(bpy.data.objects["rocker joint"]) is None


STORIES = (
    a_valve_jams_and_then_trips_a_rocker_by_contact,
    a_simulation_of_contact_is_stopped_by_esc_by_an_edit_and_by_undo,
)
