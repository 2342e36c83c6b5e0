"""The designs that come with Gearwright."""

from pathlib import Path

from ..design.hints import nearest
from ..design.keys import shown
from ..errors import GearwrightError

DEFAULT_EXAMPLE = "reducer"

_FOLDER = Path(__file__).parents[2] / "assets" / "examples"


def example_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def example_path(name: str) -> Path:
    if name not in example_names():
        raise GearwrightError(f"there is no example called {shown(name)}. {nearest(name, example_names())}")
    return _FOLDER / f"{name}.toml"
