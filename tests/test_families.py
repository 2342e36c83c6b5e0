"""A family is one folder: no other code names its kinds or its keys, or imports from it."""

import ast
import re

from gearwright.geomlib.design.keys import keys_of
from gearwright.geomlib.design.model import Pair
from gearwright.geomlib.design.tooth_keys import Rated
from gearwright.geomlib.design_files.schema import GEAR_KEYS, PAIR_KEYS
from gearwright.geomlib.families import KINDS
from support.designs import ROOT

OWN_KEYS = (GEAR_KEYS.keys() - keys_of(Rated).keys()) | (PAIR_KEYS.keys() - keys_of(Pair).keys())
# Blender's code cannot lie in geomlib. These files hold the panel's editors for a varying ratio and for a cam.
RATIO_EDITOR = {
    "operators/cams.py",
    "operators/curves.py",
    "operators/editing.py",
    "operators/files.py",
    "panels/cams.py",
    "panels/pairs.py",
    "properties/design.py",
}


def offences(text, may_import=False):
    # A key's other names are what users may type.
    for node in ast.walk(ast.parse(re.sub(r"other_names=\(.*?\)", "_=()", text))):
        if isinstance(node, ast.Constant) and node.value in KINDS:
            yield node.value
        elif isinstance(node, ast.Attribute) and node.attr in OWN_KEYS:
            if ast.unparse(node.value).split(".")[-1].split("[")[0] in ("gear", "gears", "pair"):
                yield node.attr
        elif isinstance(node, ast.ImportFrom) and not may_import:
            family = (node.module or "").partition("families.")[2].partition(".")[0]
            yield from [family] if family not in ("", "common") else []


def test_no_code_outside_names_a_family():
    found = {
        path.relative_to(ROOT).as_posix(): names
        for package in ("geomlib", "gear_addon")
        for path in (ROOT / package).rglob("*.py")
        if path.parent == ROOT / "geomlib/families/common" or "families" not in path.relative_to(ROOT).parts
        if (names := [*offences(path.read_text("utf-8"), "/".join(path.parts[-2:]) in RATIO_EDITOR)])
    }
    # A handle in the viewport has the name of a kind.
    assert found == {"gear_addon/viewport/gizmos.py": ["crank"], "geomlib/editing/dragging.py": ["crank"]}


def test_each_way_of_naming_one_is_noticed():
    text = "from ..families.worm.worm import Worm\nif kind == 'bevel' or design.gears[name].hand: pass"
    assert sorted(offences(text)) == ["bevel", "hand", "worm"]
