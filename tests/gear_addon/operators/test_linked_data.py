import json
import subprocess
import sys

import pytest
from support.designs import ROOT, sweep

ANYWHERE = {
    "add_gear",
    "add_pair",
    "add_example",
    "size",
    "import_design",
    "check",
    "studio",
    "export_files",
    "export_design",
}


@pytest.mark.parametrize(
    ("state", "also_done"),
    sweep(
        [
            ("linked", ()),
            ("a+b", ("paint_contact",)),
            ("objects_local", None),
            ("overridden", ()),
            ("overridden_but_for_the_root_pointer", ()),
            ("a", ()),
            ("override_made_local", None),
        ],
        1,
    ),
)
def test_on_linked_data_an_operator_does_what_lasts_or_refuses(tmp_path, state, also_done):
    """The states are a whole collection, its override, and the objects that Make Local was used on."""
    done = subprocess.run(
        [sys.executable, ROOT / "tests" / "support" / "linked.py", tmp_path, state], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    results = json.loads(done.stderr.splitlines()[-1])
    works = results if also_done is None else {*ANYWHERE, *also_done}
    assert results == {name: "done" if name in works else "refused" for name in results}
