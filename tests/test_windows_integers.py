"""numpy 1, which Blender 4 brings, gives an integer of no stated type 32 bits on Windows."""

import ast
import os
import subprocess
import sys

import pytest
from support.designs import EXAMPLES, ROOT, sweep


def written(folder, bits, designs, **settings):
    script = ROOT / "tests" / "support" / "narrow.py"
    subprocess.run([sys.executable, script, folder / bits, bits, *designs], check=True, env=os.environ | settings)
    return {path.relative_to(folder / bits).as_posix(): path.read_bytes() for path in (folder / bits).glob("*/*")}


def differing(folder, designs, **settings):
    wide, narrow = (written(folder, bits, designs, **settings) for bits in ("64", "32"))
    assert wide.keys() == narrow.keys() and len(wide) >= 2 * len(designs)
    return [name for name in wide if wide[name] != narrow[name]]


# One of each family comes first.
QUICK = {"herringbone", "spiral-bevel", "worm", "crown", "drawn-curve", "lantern", "chain", "cycloidal-drive", "geneva"}


@pytest.mark.parametrize("quick", sweep([True, False], 1))
def test_every_example_comes_out_the_same(tmp_path, quick):
    assert differing(tmp_path, sorted(each for each in EXAMPLES.glob("*.toml") if (each.stem in QUICK) == quick)) == []


def test_the_emulation_spoils_a_worm_whose_indices_have_no_type(tmp_path, capfd):
    with pytest.raises(subprocess.CalledProcessError):
        written(tmp_path, "32", [EXAMPLES / "worm.toml"], UNTYPED_THREAD="1")
    assert "An outline crosses itself" in capfd.readouterr().err


def leaves_the_type_open(call):
    name, values = ast.unparse(call.func), [*call.args, *(each.value for each in call.keywords)]
    words = [ast.unparse(value) for value in values]
    if name in ("np.arange", "np.indices") or (name == "np.full" and words[1].lstrip("-").isdigit()):
        return not words[-1].startswith(("np.int", "np.float", "np.complex"))
    return (name.startswith("np.") or name.endswith(".astype")) and bool({"int", "np.int_"} & set(words))


def test_the_source_states_its_integer_types():
    open_ones = [
        f"{path.name}:{node.lineno}"
        for package in ("geomlib", "gear_addon")
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and leaves_the_type_open(node)
    ]
    assert open_ones == []
