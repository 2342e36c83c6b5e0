"""A design is simulated, by clicks."""

import bpy
from checks import example, finished
from steps import OPS, active, storage
from user import module

measures = module("gear_addon.contact.measures")
Panel = module("gear_addon.panels.simulation").SimulationPanel


def open_panel(is_open):
    """No script can click a panel's header. One of another name is new to the window, which puts it first and open."""
    if is_open:
        members = {"bl_idname": "STORY_PT_open", "bl_label": Panel.bl_label, "bl_order": -1, "fill": Panel.fill}
        bpy.utils.register_class(type("STORY_PT_open", Panel.__bases__, members))
    else:
        bpy.utils.unregister_class(bpy.types.STORY_PT_open)


def a_train_shows_its_lost_motion(user):
    yield from example(user, "antikythera")
    root = storage.root_of(active())
    bpy.context.scene.frame_end = 12
    yield from user.button(OPS.simulate)
    yield from finished(user)
    assert abs(measures.stored_figures(root)["lost_motion"]["at_output"] - 3.72) < 0.1
    open_panel(True)
    yield from user.picture("lost-motion")
    open_panel(False)
    yield from user.button(OPS.remove_contact)
    assert measures.stored_figures(root) is None


STORIES = (a_train_shows_its_lost_motion,)
