"""A failure leaves the folder, and the scene, as they were."""

import os
import signal
import subprocess
import sys
import time
from itertools import count

import bpy
import numpy as np
import pytest
from gearwright import GearwrightError
from gearwright.gear_addon.operators import adding
from gearwright.gear_addon.scene import assemblies, fly_in
from gearwright.gear_addon.scene.keyframes import curves_of
from gearwright.gear_addon.scene.meshes import read_vertices
from support.designs import EXAMPLES, sweep
from support.posix import needs_posix, set_limit
from support.scenes import build, command

REDUCER = EXAMPLES / "reducer.toml"
OPS = bpy.ops.gearwright
EARLIER = {"report.json": b"earlier", "wheel.stl": b"earlier", "a.png": b"earlier", "a.mp4": b"earlier"}


@pytest.fixture
def out(tmp_path):
    """A folder with earlier output, which must be there unchanged at the end, and alone."""
    (folder := tmp_path / "out").mkdir()
    for name, content in EARLIER.items():
        (folder / name).write_bytes(content)
    yield folder
    assert {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()} == EARLIER


def fills_at(size):
    """To a program, a limit on the size of its files is a disk that fills up."""

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        set_limit("RLIMIT_FSIZE", size)

    return limit


@needs_posix
@pytest.mark.parametrize("formats", sweep(["stl", "blend", "glb", "step", "html"], 2))
def test_a_full_disk(out, formats):
    done = command("build", REDUCER, "--out", out, "--formats", formats, preexec_fn=fills_at(40_000))
    message = done.stderr.splitlines()[-1]
    assert done.returncode == 2 and "cannot write there" in message and "Traceback" not in message


@needs_posix
@pytest.mark.parametrize("name", sweep(["a.png", "a.mp4"], 1))
def test_a_full_disk_under_a_render(out, name):
    flags = ("--size", "64x48", "--samples", 1, "--frames", "1" if name == "a.png" else "1-3")
    done = command("render", REDUCER, "--out", out / name, *flags, preexec_fn=fills_at(1200))
    assert done.returncode == 2 and str(out) in done.stderr.splitlines()[-1]


@needs_posix
def test_a_full_disk_under_the_panels_export(out):
    script = (
        "import bpy, gearwright, sys; gearwright.register(); bpy.ops.gearwright.add_pair();"
        "bpy.ops.gearwright.export_files(directory=sys.argv[1], formats={'blend'})"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, out], capture_output=True, text=True, preexec_fn=fills_at(20_000)
    )
    assert "cannot write there" in done.stderr


@needs_posix
def test_a_folder_that_may_not_be_written(out):
    """Root may write anywhere, so the program gives that right up once it is loaded."""
    script = (
        "import os, sys; from gearwright.gear_addon.cli import main; "
        "import encodings.utf_8_sig, locale, gearwright.gear_addon.background;"
        "os.geteuid() or os.seteuid(65534); sys.exit(main(['build', '../a.toml', '--out', sys.argv[1]]))"
    )
    (out.parent / "a.toml").write_bytes(REDUCER.read_bytes())
    out.parent.chmod(0o755)
    out.chmod(0o555)
    done = [
        subprocess.run([sys.executable, "-c", script, place], cwd=out, capture_output=True, text=True)
        for place in (".", "new/deeper")
    ]
    out.chmod(0o755)
    assert all(each.returncode == 2 and "cannot write there (Permission denied)" in each.stderr for each in done), done


@needs_posix
@pytest.mark.parametrize("number", sweep([signal.SIGINT, signal.SIGTERM], 1))
def test_an_interrupt_while_files_are_written(out, number):
    arguments = ["demo", "gearbox", "--out", out, "--formats", "stl,obj,drawing,step"]
    with subprocess.Popen([sys.executable, "-m", "gearwright", *arguments], stderr=subprocess.PIPE) as program:
        while program.poll() is None and not list(out.glob(".gearwright-*/new/*.stl")):
            time.sleep(0.01)
        os.kill(program.pid, number)
        assert b"Interrupted" in program.communicate()[1] and program.returncode == 130


def snapshot():
    """All that an operator can change, as plain values."""

    def animation(each):
        data = each.animation_data
        drivers = {(c.data_path, c.array_index): (c.driver.expression, c.mute) for c in (data.drivers if data else ())}
        return drivers, [len(curve.keyframe_points) for curve in curves_of(data.action)] if data and data.action else []

    bpy.context.scene.frame_set(7)
    objects = {
        each.name: (
            np.array(each.matrix_world).round(4).tolist(),
            each.parent and each.parent.name,
            each.data and each.data.name,
            {key: getattr(value, "name", None) or str(value) for key, value in each.items() if key != "gearwright"},
            animation(each),
            len(each.constraints),
        )
        for each in bpy.data.objects
    }
    meshes = {mesh.name: (read_vertices(mesh).tobytes(), list(mesh.materials.keys())) for mesh in bpy.data.meshes}
    return objects, meshes, bpy.context.scene.frame_end, bpy.context.object.name


def failing(monkeypatch, module, name, after):
    real, calls = getattr(module, name), count()

    def fail(*arguments, **options):
        result = real(*arguments, **options)
        if next(calls) == after:
            raise GearwrightError("It broke.")
        return result

    monkeypatch.setattr(module, name, fail)


def remove_first_pair():
    OPS.remove(among="pair", index=0)


@pytest.mark.usefixtures("addon")
@pytest.mark.parametrize("baked", [False, True])
@pytest.mark.parametrize(
    ("operator", "module", "step", "after"),
    [
        (OPS.add_pair, assemblies, "write_solid", 1),
        (OPS.add_pair, adding, "move_clear", 0),
        (OPS.add_mate, assemblies, "write_solid", 0),
        (OPS.add_planets, assemblies, "rig_part", 3),
        (remove_first_pair, assemblies, "write_solid", 1),
        (remove_first_pair, assemblies, "rig_part", 0),
        (OPS.loop, assemblies, "rig_root", 0),
        (OPS.fly_in, fly_in, "plan_insertions", 0),
    ],
)
def test_an_operator_that_fails_midway_changes_nothing(monkeypatch, operator, module, step, after, baked):
    build("shifted")
    gear = bpy.context.view_layer.objects.active = bpy.data.objects["wheel"]
    gear.data.materials.append(bpy.data.materials.new("mine"))
    gear.data.vertices[0].co.z += 0.5
    if baked:
        OPS.bake()
    before = snapshot()
    failing(monkeypatch, module, step, after)
    with pytest.raises(RuntimeError, match="It broke"):
        operator()
    assert snapshot() == before


@pytest.mark.usefixtures("addon")
def test_an_operator_that_is_refused_changes_nothing(tmp_path):
    build("reducer")
    bpy.context.view_layer.objects.active = bpy.data.objects["wheel"]
    OPS.bake()
    before = snapshot()
    for operator, arguments in (
        (OPS.add_mate, {"mate": "ring", "teeth": 20}),
        (OPS.add_planets, {"teeth": 17, "count": 9}),
        (OPS.add_pair, {"driver_teeth": 1}),
        (OPS.add_example, {"name": "none"}),
        (OPS.import_design, {"filepath": str(tmp_path / "none.toml")}),
        (OPS.export_files, {"directory": str(REDUCER), "formats": {"glb", "blend"}}),
        (OPS.check, {"collection": "none"}),
        (OPS.connect, {}),
    ):
        with pytest.raises(RuntimeError):
            operator(**arguments)
        assert snapshot() == before, operator
