import os
from pathlib import Path

import pytest
from gearwright.geomlib.errors import GearwrightError
from gearwright.geomlib.output import all_or_none


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def write(folder, failure=None):
    with all_or_none(folder) as temporary:
        for name in "abc":
            (temporary / name).write_text("new")
        if failure:
            raise failure


def test_new_files_replace_old_ones_and_spare_the_rest(tmp_path):
    (tmp_path / "a").write_text("old")
    (tmp_path / "z").write_text("old")
    write(tmp_path)
    assert contents(tmp_path) == {"a": "new", "b": "new", "c": "new", "z": "old"}


@pytest.mark.parametrize(
    ("failure", "seen"), [(OSError(28, "No space left"), GearwrightError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failure_leaves_nothing_behind(tmp_path, failure, seen):
    (tmp_path / "a").write_text("old")
    for folder in (tmp_path, tmp_path / "new" / "deeper"):
        with pytest.raises(seen):
            write(folder, failure)
        assert contents(tmp_path) == {"a": "old"}


def test_a_file_that_cannot_be_replaced_takes_the_others_back(tmp_path, monkeypatch):
    for name in "ac":
        (tmp_path / name).write_text("old")
    replace = Path.replace

    def locked(path, target):
        if target == tmp_path / "c" and path.parent.name == "new":
            raise PermissionError(13, "In use")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(GearwrightError, match="In use"):
        write(tmp_path)
    assert contents(tmp_path) == {"a": "old", "c": "old"}


def test_files_get_the_permissions_that_the_folder_hands_down(tmp_path, monkeypatch):
    """On Windows the mode 0o700 alone gives a folder an ACL of its own, which its files keep when they are moved."""
    modes, mkdir = [], os.mkdir

    def noted(path, mode=0o777):
        modes.append(mode)
        mkdir(path, mode)

    monkeypatch.setattr(os, "mkdir", noted)
    write(tmp_path)
    (tmp_path / "plain").write_text("")
    assert set(modes) == {0o777} and (tmp_path / "a").stat().st_mode == (tmp_path / "plain").stat().st_mode
