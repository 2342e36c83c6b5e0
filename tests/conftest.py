"""Under tools/blenders.py, `gearwright` stands for the extension that Blender has installed and enabled."""

import os
import sys
from importlib import import_module
from importlib.machinery import ModuleSpec

EXTENSION = "bl_ext.user_default.gearwright"


class Alias:
    def find_spec(self, name, path=None, target=None):
        return ModuleSpec(name, self) if name.partition(".")[0] == "gearwright" else None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        sys.modules[module.__name__] = import_module(module.__name__.replace("gearwright", EXTENSION, 1))


if os.environ.get("GEARWRIGHT_EXTENSION"):
    import bpy

    assert bpy.ops.preferences.addon_enable(module=EXTENSION) == {"FINISHED"}
    sys.meta_path.insert(0, Alias())
