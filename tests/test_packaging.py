import os
import re
import subprocess
import sys
import tomllib
import zipfile

import gearwright
from support.designs import ROOT
from support.scenes import command

IN_BLENDER = """
import sys
import bpy
bpy.ops.extensions.package_install_files(filepath=sys.argv[1], repo="user_default", enable_on_install=True)
bpy.ops.gearwright.add_pair()
bpy.ops.gearwright.export_design(filepath=sys.argv[2] + "/a.toml")
bpy.ops.gearwright.export_files(directory=sys.argv[2], formats={"dxf"})
bpy.context.object.gearwright.gear_holes = True
assert not bpy.context.object.parent.get("gearwright_problem")
assert "bl_ext.user_default.gearwright" in sys.modules and "gearwright" not in sys.modules
"""


def sources():
    folders = [ROOT / name for name in ("geomlib", "gear_addon", "assets")]
    paths = [path for folder in folders for path in folder.rglob("*.*") if "__pycache__" not in path.parts]
    return {path.relative_to(ROOT).as_posix() for path in paths}


def test_the_wheel_and_the_zip_hold_everything_and_run_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, ROOT / "tools" / "package.py", tmp_path], check=True)
    (wheel,), (archive,) = tmp_path.glob("*.whl"), tmp_path.glob("*.zip")
    assert sources() <= set(zipfile.ZipFile(archive).namelist())
    assert {f"gearwright/{name}" for name in sources()} <= set(zipfile.ZipFile(wheel).namelist())

    site = tmp_path / "site"
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, wheel], check=True)
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}, "check": True}
    subprocess.run([sys.executable, "-c", f"import gearwright; assert {str(site)!r} in gearwright.__file__"], **outside)
    subprocess.run([site / "bin" / "gearwright", "demo"], **outside)
    assert (tmp_path / "out" / "assembly.blend").is_file()

    profile = os.environ | {"BLENDER_USER_RESOURCES": str(tmp_path / "profile")}
    subprocess.run(
        [sys.executable, "-c", IN_BLENDER, archive, tmp_path], cwd=tmp_path, env=profile, check=True, timeout=120
    )
    assert list((tmp_path / "profile").rglob("site-packages/ezdxf/__init__.py"))
    assert len(list((tmp_path / "profile").rglob("site-packages/manifold3d.*.so"))) == (sys.platform != "win32")
    assert (tmp_path / "pinion.dxf").is_file() and gearwright.load_design(tmp_path / "a.toml").gears


def test_both_manifests_and_the_program_give_one_version():
    project, manifest = (
        tomllib.loads((ROOT / name).read_text("utf-8")) for name in ("pyproject.toml", "blender_manifest.toml")
    )
    assert project["project"]["version"] == manifest["version"]
    done = command("--version")
    assert (done.returncode, done.stdout) == (0, f"gearwright {manifest['version']}\n")


def test_the_source_imports_itself_relatively():
    """Blender loads the extension under another name."""
    pattern = re.compile(r"^\s*(import|from) gearwright\b", re.MULTILINE)
    assert not [name for name in sources() if name.endswith(".py") and pattern.search((ROOT / name).read_text("utf-8"))]


def test_a_script_that_builds_and_checks_comes_to_its_end():
    """The bpy module hangs on exit if anything still refers to it."""
    design = "gearwright.read_design({'gears': {'a': {'teeth': 20, 'module': 1}}})"
    script = f"import bpy, gearwright; gearwright.build({design}); gearwright.check(frames=2)"
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)
