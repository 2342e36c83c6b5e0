"""A design is simulated, by clicks."""

import bpy
from checks import example, finished
from steps import OPS, active, storage
from user import module

measures = module("gear_addon.contact.measures")
Panel = module("gear_addon.panels.simulation").SimulationPanel
selection_of = module("gear_addon.properties.selection").selection_of


def draw_figures(host, context):
    """No script can open a closed panel, so its body is drawn in the first one."""
    Panel.fill(host, host.layout, context, selection_of(context.active_object))


def a_train_shows_its_lost_motion(user):
    yield from example(user, "antikythera")
    root = storage.root_of(active())
    bpy.context.scene.frame_end = 12
    yield from user.button(OPS.simulate)
    yield from finished(user)
    assert abs(measures.stored_figures(root)["lost_motion"]["at_output"] - 3.72) < 0.1
    bpy.types.GEARWRIGHT_PT_add.prepend(draw_figures)
    user.area.tag_redraw()
    yield from user.wait()
    yield from user.picture("lost-motion")
    bpy.types.GEARWRIGHT_PT_add.remove(draw_figures)
    yield from user.button(OPS.remove_contact)
    assert measures.stored_figures(root) is None


STORIES = (a_train_shows_its_lost_motion,)
