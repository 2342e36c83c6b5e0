"""Files that appear whole and together, or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import GearwrightError


@contextmanager
def all_or_none(folder: Path) -> Iterator[Path]:
    """Yield a folder to write into. If all goes well its files then take their places in `folder`."""
    created, work = list[Path](), None
    try:
        if "\0" in str(folder):
            raise OSError("its name holds a zero")
        created = [each for each in (folder, *folder.parents) if not each.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        # Not tempfile.mkdtemp: on Windows its files keep an owner-only ACL when they are moved out.
        work = folder / f".gearwright-{secrets.token_hex(6)}"
        (work / "new").mkdir(parents=True)
        yield work / "new"
        _swap(work, folder)
        created = []
    except OSError as error:
        cause = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror or error
        raise GearwrightError(f"{folder}: cannot write there ({cause}). Choose another place.") from None
    finally:
        if work:
            shutil.rmtree(work, ignore_errors=True)
        for each in created:
            with suppress(OSError):
                each.rmdir()


def _swap(work: Path, folder: Path) -> None:
    names = sorted(path.name for path in (work / "new").iterdir())
    if blocked := next((name for name in names if (folder / name).is_dir()), None):
        raise GearwrightError(f"{folder / blocked} is a folder, so no file can go there. Move it away.")
    (work / "old").mkdir()
    for name in names:
        # Some disks tell only now that they are full.
        with (work / "new" / name).open("rb+") as file:
            os.fsync(file.fileno())
    try:
        for name in names:
            _keep(folder / name, work / "old" / name)
            (work / "new" / name).replace(folder / name)
    except BaseException:
        for name in names:
            if os.path.lexists(work / "old" / name):
                (work / "old" / name).replace(folder / name)
            elif not (work / "new" / name).exists():
                (folder / name).unlink()
        raise


def _keep(path: Path, spare: Path) -> None:
    """Give a file a second name to come back from. Where it can keep its first too, not even a kill leaves a gap."""
    if not os.path.lexists(path):
        return
    try:
        os.link(path, spare, follow_symlinks=False)
    except (OSError, NotImplementedError):
        path.replace(spare)
