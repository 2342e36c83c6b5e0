"""Linkages with the mouse: one click, a drag on a pin, a draft, and a four-bar for a curve."""

import math

import bpy
from steps import OPS, active, at, centre, design, gearwright, look, pair, select, start, storage
from user import module


def pin_handle(user):
    with user.in_view():
        selection = module("gear_addon.properties.selection").selection_of(active())
        return module("gear_addon.viewport.pins").pin_handle_place(bpy.context, selection)


def drag_pin(user, move, **more):
    first, place = pin_handle(user), centre(active())
    way = user.pixel(at(place + move)) - user.pixel(at(place))
    yield from user.drag(first, first + way / 2, first + way, **more)


def a_four_bar_by_mouse(user):
    _, wheel = yield from pair(user)
    objects = bpy.data.objects
    yield from select(user, wheel)
    yield from user.picture("linkage-buttons")
    yield from user.button(OPS.add_linkage, kind="four_bar")
    yield from select(user, objects["coupler"])
    yield from user.button(OPS.add_pin, kind="on")
    assert active().name == "pen"
    bpy.context.scene.frame_set(30)
    yield from look(user, (95, 12, 0), 170)
    yield from user.picture("linkage-pen")

    yield from select(user, objects["joint"])
    before, pen, tables = centre(objects["joint"]), centre(objects["pen"]), design().tables
    yield from drag_pin(user, 5j, end="ESC")
    yield from drag_pin(user, -24j, picture="pin-dead-point")
    assert design().tables == tables
    yield from drag_pin(user, 8 + 14j, picture="pin-drag")
    assert abs(centre(objects["joint"]) - before - (8 + 14j)) < 1.5 and abs(centre(objects["pen"]) - pen) < 1e-3
    yield from user.press("Z", ctrl=True)
    assert design().tables == tables

    yield from select(user, bpy.data.objects["pen"])
    yield from user.button(OPS.keep_path)
    yield from user.button(OPS.add_slider)
    yield from look(user, (120, 30, 0), 420, tilt=0.7)
    yield from user.picture("linkage-slider")
    assert not gearwright.check(frames=12)["interference"]

    root = storage.root_of(active())
    yield from select(user, bpy.data.objects["rocker"])
    yield from user.move(complex(300, 300))
    yield from user.press("DEL")
    assert "can move" in storage.problem_of(root) and "rocker" in bpy.data.objects
    yield from user.press("ESC")
    yield from user.picture("linkage-draft")
    yield from user.button(OPS.remove_element, extent="loose")
    assert list(design().pins) == ["crank_pin"] and not storage.problem_of(root)


def a_four_bar_for_a_curve(user):
    yield from start(user)
    with user.in_view():
        bpy.ops.curve.primitive_bezier_circle_add(radius=40, location=(60, 110, 0))
    curve = active()
    curve.data.splines[0].bezier_points[3].co.y = -4
    curve.scale.y = 0.6
    yield from user.wait()
    yield from user.button(OPS.fit_four_bar)
    yield from look(user, (100, 75, 0), 230)
    assert active().name == "pen" and math.dist(at(centre(active())), (20, 110)) < 3
    yield from user.picture("linkage-fit")


STORIES = [a_four_bar_by_mouse, a_four_bar_for_a_curve]
