"""Tries every operator and edit on linked data: `python linked.py FOLDER STATE`. It prints what each did, as JSON.

It runs in a process of its own, as Blender may crash.
"""

import json
import os
import sys
from pathlib import Path

import bpy
import gearwright

OPS = bpy.ops.gearwright
FOLDER, STATE = Path(sys.argv[1]), sys.argv[2]
DESIGN = {
    "name": "Pair",
    "defaults": {"module": 2, "backlash": 0.1, "tolerance": 0.1},
    "gears": {"a": {"teeth": 18}, "b": {"teeth": 20}},
    "pairs": [{"driver": "a", "driven": "b", "load": {"torque": 5}}],
}


def active():
    return bpy.context.view_layer.objects.active


def edit(name, value):
    setattr(active().gearwright, name, value)
    if problem := active().parent.get("gearwright_problem"):
        OPS.revert()
        raise RuntimeError(problem)


STEPS = {
    **{name: getattr(OPS, name) for name in ("add_gear", "add_pair", "add_example", "add_mate", "add_on_shaft")},
    **{name: getattr(OPS, name) for name in ("add_planets", "bake", "check", "fly_in", "loop", "paint_contact")},
    **{name: getattr(OPS, name) for name in ("studio", "restore", "put_back", "true_size")},
    "paint_pressure": OPS.paint_pressure,
    "size": lambda: OPS.size(power=0.1),
    "unbake": lambda: OPS.bake(remove=True),
    "remove_fly_in": lambda: OPS.fly_in(remove=True),
    "remove": lambda: OPS.remove(among="gear", index=1),
    "export_files": lambda: OPS.export_files(
        directory=str(FOLDER / "out"), formats={"stl", "glb", "blend"}, source="scene"
    ),
    "export_design": lambda: OPS.export_design(filepath=str(FOLDER / "a.toml")),
    "import_design": lambda: OPS.import_design(filepath=str(FOLDER / "a.toml")),
    "teeth": lambda: edit("gear_teeth", 19),
    "rename": lambda: edit("gear_name", "first"),
}


def fresh():
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.context.scene.unit_settings.scale_length, bpy.context.scene.frame_end = 0.001, 4
    return bpy.context.scene


def set_up():
    scene = fresh()
    collection = bpy.data.collections.new("Gears")
    scene.collection.children.link(collection)
    bpy.context.view_layer.active_layer_collection = bpy.context.view_layer.layer_collection.children[0]
    bpy.context.view_layer.objects.active = gearwright.build(gearwright.read_design(DESIGN))
    OPS.fly_in()
    OPS.bake()
    for name in "ab" if STATE == "overridden_but_for_the_root_pointer" else "":
        bpy.data.objects[name].property_overridable_library_set('["gearwright_root"]', False)
    bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "library.blend"))

    scene, layer = fresh(), bpy.context.view_layer
    with bpy.data.libraries.load(str(FOLDER / "library.blend"), link=True) as (_, wanted):
        wanted.collections = ["Gears"]
    (collection,) = wanted.collections
    if STATE in ("linked", "overridden", "overridden_but_for_the_root_pointer", "override_made_local"):
        scene.collection.children.link(collection)
        if STATE != "linked":
            collection.override_hierarchy_create(scene, layer, do_fully_editable=True)
            if collection in scene.collection.children.values():
                scene.collection.children.unlink(collection)
        layer.active_layer_collection = layer.layer_collection.children[0]
        if STATE == "override_made_local":
            bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "user.blend"))
            bpy.ops.wm.open_mainfile(filepath=str(FOLDER / "user.blend"))
            layer = bpy.context.view_layer
            bpy.ops.object.make_local(type="ALL")
    else:
        for each in collection.objects:
            scene.collection.objects.link(each)
            each.select_set(STATE == "objects_local" or each.name in STATE.split("+"))
        bpy.data.collections.remove(collection)
        bpy.ops.object.make_local(type="SELECT_OBJECT")
    layer.update()
    layer.objects.active = layer.objects["a"]
    bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "user.blend"))


def state():
    bpy.context.scene.frame_set(3)
    return [
        (
            each.name,
            [round(value, 4) for row in each.matrix_world for value in row],
            [each.get(name) for name in ("gearwright_design", "gearwright_part", "gearwright_baked", "delay")],
            len(each.constraints),
            each.type == "MESH"
            and (len(each.data.vertices), len(each.data.materials), len(each.data.color_attributes)),
        )
        for each in sorted(bpy.context.scene.objects, key=lambda each: each.name_full)
    ]


def tried(step):
    bpy.ops.wm.open_mainfile(filepath=str(FOLDER / "user.blend"))
    before = state()
    try:
        step()
    except RuntimeError as error:
        return "refused" if "linked from another file" in str(error) and state() == before else str(error)
    after = state()
    bpy.ops.wm.save_as_mainfile(filepath=str(FOLDER / "after.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(FOLDER / "after.blend"))
    return "done" if state() == after else "lost on saving"


gearwright.register()
set_up()
print("\n" + json.dumps({name: tried(step) for name, step in STEPS.items()}), file=sys.stderr, flush=True)
os._exit(0)
