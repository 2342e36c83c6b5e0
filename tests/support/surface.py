"""All that Gearwright offers to programs, read off the code and its output."""

import inspect
import json
import re
from argparse import _SubParsersAction
from collections import defaultdict
from typing import get_args

import bpy
import gearwright
from gearwright.gear_addon.cli import main
from gearwright.gear_addon.cli.arguments import make_parser
from gearwright.gear_addon.properties.design import DesignProperties
from gearwright.gear_addon.scene_check.accepted import accept
from gearwright.geomlib.design.keys import Table, keys_of
from gearwright.geomlib.design.load_keys import METHODS, Load
from gearwright.geomlib.design.model import Carrier, Planetary
from gearwright.geomlib.design_files.examples import example_names, example_path
from gearwright.geomlib.design_files.schema import GEAR_KEYS, LINKAGE_TABLES, PAIR_KEYS, SINGLE_TABLES
from gearwright.geomlib.editing.fields import FIELDS
from gearwright.geomlib.errors import Code
from gearwright.geomlib.fitting import FitKeys
from gearwright.geomlib.sizing import Demand
from gearwright.geomlib.tooth_counts import Goal

from .cams import reference
from .cycloidal import free_pins
from .designs import ROOT, coarse, jam_behind_a_reduction, pair_tables
from .imported_gears import scatter
from .linkages import four_bar, loaded_four_bar, slider_crank
from .ratios import varying_tables
from .scenes import add, build


def _functions():
    public = {name: getattr(gearwright, name) for name in gearwright.__all__}
    return {name: inspect.signature(value) for name, value in public.items() if inspect.isfunction(value)}


def python():
    """The names in the module, and the arguments of each function that has any."""
    arguments = {name: set(signature.parameters) for name, signature in _functions().items() if signature.parameters}
    return {"gearwright": set(gearwright.__all__)} | arguments


def signatures():
    """Each function as it is called, with its defaults and without annotations."""
    found = set()
    for name, signature in _functions().items():
        parameters = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
        found.add(f"{name}{inspect.Signature(parameters)}")
    return found


def _arguments(parser, table=None):
    """Return {flag: choices}. Flags that are made from the keys of a `table` take their choices from those."""
    declared = keys_of(table) if table else {}
    found = {}
    for action in parser._actions:
        if action.dest == "help" or isinstance(action, _SubParsersAction):
            continue
        choices = declared[action.dest].words if action.dest in declared else action.choices
        found |= {flag: set(choices or ()) for flag in action.option_strings or [action.metavar]}
    return found


def commands():
    """The commands, and the arguments of each as {flag: choices}."""
    program = make_parser()
    (chooser,) = (action for action in program._actions if isinstance(action, _SubParsersAction))
    found = {"Command": {name: set() for name in chooser.choices}, "gearwright": _arguments(program)}
    tables = {"size": Demand, "train": Goal, "fit": FitKeys}
    for name, parser in chooser.choices.items():
        found[f"gearwright {name}"] = _arguments(parser, tables.get(name))
    return found


def _dotted(declared, prefix=""):
    """Return {key: choices}, with the keys of inner tables under dotted names."""
    found = {}
    for name, key in declared.items():
        found[prefix + name] = set(key.words)
        if issubclass(key.type, Table) and key.type is not Load and not key.only_rows:
            found |= _dotted(keys_of(key.type), f"{prefix}{name}.")
        if key.rows:
            found |= _dotted(keys_of(key.rows), f"{prefix}{name}[].")
    return found


def keys():
    """The keys of each table of a design file, as {key: choices}."""
    tables = {
        "[gears.NAME]": GEAR_KEYS,
        "[[pairs]]": PAIR_KEYS,
        "[carriers.NAME]": keys_of(Carrier),
        "[[planetary]]": keys_of(Planetary),
        "load": keys_of(Load),
    }
    tables |= {f"[{name}.NAME]": keys_of(table) for name, table in LINKAGE_TABLES.items()}
    tables |= {f"[{name}]": keys_of(table) for name, table in SINGLE_TABLES.items()}
    return {place: _dotted(declared) for place, declared in tables.items()}


def operators():
    """The operators, their arguments and the properties, as {name: choices}. The add-on must be registered."""
    found = {"Operator": {}}
    for name in dir(bpy.ops.gearwright):
        operator = getattr(bpy.ops.gearwright, name)
        if "INTERNAL" in operator.bl_options:
            continue
        found["Operator"][name] = set()
        arguments = {
            argument.identifier: set(argument.enum_items.keys()) if argument.type == "ENUM" else set()
            for argument in operator.get_rna_type().properties[1:]
            if not argument.is_hidden
        }
        if arguments:
            found[name] = arguments
    properties = {field.identifier for field in DesignProperties.bl_rna.properties if not field.is_hidden}
    # A key's own property is documented with the key, by the rule that names it.
    assert {
        name for name, field in FIELDS.items() if name == "_".join(map(str, (field.section, *field.path)))
    } <= properties
    further = properties - FIELDS.keys() - {"rna_type", "name"}
    return found | {"Object.gearwright": {name: set() for name in further}}


def _gather(found, place, value):
    if isinstance(value, list):
        for each in value:
            _gather(found, f"{place}[]", each)
    elif isinstance(value, dict):
        for name, each in value.items():
            named = place in (
                "report.gears",
                "report.carriers",
                "report.frame",
                "report.shafts",
                "report.housing.dips",
                "report.joined",
                "report.gears.NAME.turn_times",
                *(f"report.linkages[].{section}" for section in ("pins", "links", "sliders")),
                "rig.gears",
                "rig.carriers",
                *(f"report.pairs[].{method}.sources" for method in METHODS),
            )
            if not named:
                found[place].add(name)
            if (place, name) == ("rig", "check"):
                continue
            _gather(found, f"{place}.{'NAME' if named else name}", each)


def fields(folder, printed):
    """`printed` returns what has gone to standard output since it was last called."""
    found = defaultdict(set)
    loaded = {"load": {"method": "classical", "rpm": 900, "power": 0.05, "scoring_index": 3600}}
    keyed = {"teeth": 24, "bore": 10, "keyway": True, "thicken": 0.1, "pin_diameter": 3.5}
    more = [
        pair_tables(keyed, 30, {"module": 2, "material": "SM45C"}, **loaded),
        pair_tables(
            18, {"kind": "face", "teeth": 70}, {"module": 1, "material": "SM45C"}, load={"rpm": 90, "torque": 0.2}
        ),
        varying_tables(tooth_method="mapped"),
        free_pins(),
        loaded_four_bar(),
        four_bar(100, 60, 50, 70, motion={"swing": True, "turns": 0.25}),
        four_bar(20, 50, 60, 60),
        slider_crank(),
        {"gears": {"arm": {"kind": "crank_arm", "radius": 30, "arm_angle": 90}}},
        pair_tables({"kind": "fork", "fork_angle": 90}, {"kind": "fork"}, {"bore": 8}, shaft_angle=20),
        reference("flat arm"),
        {
            "cams": {
                "cam": {"lift": {"points": [[0, 0], [30, 0], [120, 9]]}, "base_radius": 9, "follower": {"roller": 6}}
            }
        },
        pair_tables(
            keyed | {"bore_fit": "h7", "keyway_fit": "js9", "crowning": 0.01, "end_relief": 0.01},
            30,
            {"module": 2, "material": "POM", "thickness_fit": "cd25"},
            load={"method": "vdi2736", "rpm": 900, "power": 0.05, "wear_factor": 3},
        ),
        pair_tables(20, 30, {"kind": "bevel", "module": 2, "material": "16MnCr5"}, load={"rpm": 900, "power": 1}),
        pair_tables(
            {"kind": "worm", "teeth": 2, "material": "16MnCr5"},
            {"kind": "worm_wheel", "teeth": 30, "material": "bronze"},
            load={"rpm": 900, "power": 0.1, "oil_type": "mineral"},
        ),
        pair_tables(20, 30, {"kind": "pulley", "belt": "T5"}, load={"rpm": 900, "power": 0.1}),
        pair_tables(17, 30, {"kind": "sprocket"}, load={"rpm": 900, "power": 0.1}),
        pair_tables(
            keyed,
            {"teeth": 30, "bore": 12},
            {"module": 2, "material": "16MnCr5", "tolerance": 0.05},
            load={"rpm": 900, "power": 1},
        )
        | {"frame": {"housing": True}},
        pair_tables(20, {"kind": "rack", "teeth": 20}, load={"rpm": 90, "torque": 1}),
        # So slow that its teeth would bend too far before they overheat.
        pair_tables(20, 30, {"module": 2, "material": "POM"}, load={"rpm": 1, "torque": 1, "wear_factor": 3}),
        pair_tables({"kind": "conical", "teeth": 18, "crowning": 0.01}, {"kind": "face", "teeth": 50}),
        pair_tables(
            {"teeth": 14, "fits": "futaba", "hub": {"diameter": 40, "length": 30}},
            {"teeth": 30, "fits": "608", "shoulder": True},
        ),
        pair_tables(20, 30, {"module": 2, "kind": "bevel", "accuracy": 7}),
        pair_tables(20, {"kind": "rack", "teeth": 20}) | {"making": {"process": "fdm"}},
        pair_tables({"kind": "rack", "teeth": 20}, 20) | {"making": {"process": "fdm"}},
        pair_tables(20, 30, {"module": 2, "profile": "cycloid"}) | {"making": {"process": "fdm"}},
    ]
    for design in [
        *map(gearwright.load_design, map(example_path, example_names())),
        *map(gearwright.read_design, more),
    ]:
        _gather(found, "report", gearwright.report(design))
    root = build("reducer")
    add("cube", "shaft", size=16).parent = bpy.data.objects["pinion"]
    add("cube", "cover", location=root.location).hide_set(True)
    accept(bpy.context.scene, [(("pinion", "shaft"), 1.0)])
    _gather(found, "check", gearwright.check(frames=3))
    bpy.data.batch_remove(list(bpy.data.objects))
    gearwright.build(gearwright.read_design(coarse("clockwork")))
    bpy.data.batch_remove([bpy.data.objects["fly_circlip"]])
    _gather(found, "check", gearwright.check(frames=1))
    bpy.data.batch_remove(list(bpy.data.objects))
    gearwright.build(jam_behind_a_reduction(turns=0))
    _gather(found, "check", gearwright.check(frames=1))
    foreign = {
        "gears": {"a": {"teeth": 20, "bore": 8, "bore_shape": "d"}},
        "defaults": {"module": 2, "tolerance": 0.02},
    }
    foreign["gears"] |= {kind: {"kind": kind, "teeth": 12, "helix_angle": 20} for kind in ("helical", "bevel", "rack")}
    foreign["gears"] |= {"worm": {"kind": "worm", "teeth": 1}}
    gearwright.export(gearwright.read_design(foreign), folder)
    bpy.data.batch_remove(list(bpy.data.objects))
    tables = coarse("planetary")
    scatter(
        tables
        | {
            "gears": tables["gears"] | {"pinion": {"teeth": 18}, "rack": {"kind": "rack", "teeth": 20}},
            "pairs": [{"driver": "pinion", "driven": "rack"}],
        }
    )
    bpy.context.scene.frame_end = 2
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "a.blend"), copy=True)
    for name, motion in (("reducer", {"frames": 2, "turns": 0.01}), ("jammed", {}), ("escapement", {"frames": 2})):
        tables = {**gearwright.load_design(example_path(name)).tables, "motion": motion}
        _gather(found, "simulate", gearwright.simulate(gearwright.read_design(tables)))
    (folder / "a.csv").write_text("0,0\n30,5\n60,0\n90,-20\n")
    for name, *arguments in (
        *(("identify", folder / f"{name}.stl", "--out", folder / "a.toml") for name in foreign["gears"]),
        ("identify", "--teeth", 20, "--tip-diameter", 35, "--helix-angle", 2),
        ("rig", folder / "a.blend", "--out", folder / "a.blend", "--overwrite"),
        ("check", example_path("reducer"), "--frames", 3, "--meshing"),
        ("size", "--power", 1, "--rpm", 900, "--ratio", 2, "--out", folder / "a.toml"),
        ("size", "--power", 0.75, "--rpm", 1450, "--ratio", 40, "--layout", "worm", "--center-distance", 80),
        ("train", "--ratio", 3, "--out", folder / "a.toml"),
        ("fit", folder / "a.csv", "--timing", "points", "--out", folder / "a.toml"),
    ):
        printed()
        main([name, *map(str, arguments), "--json"])
        _gather(found, name, json.loads("{" + printed().partition("{")[2]))
    return dict(found)


def warning_codes():
    return set(get_args(Code))


def environment_variables():
    """Those that the source names. Blender's classes start with the same word."""
    source = "".join(
        path.read_text("utf-8") for name in ("geomlib", "gear_addon") for path in (ROOT / name).rglob("*.py")
    )
    return set(re.findall(r'"(GEARWRIGHT_(?![PMO]T_)[A-Z]+)"', source))
