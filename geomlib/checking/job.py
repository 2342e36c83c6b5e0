"""One check from its question to its JSON data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..arrays import Floats
from ..collision.check import EXAMINED, Settings, check
from ..collision.scene import Scene
from .pairs import DesignPair, meshings, out_of_mesh
from .results import check_data, meshing_data


@dataclass(frozen=True, eq=False)
class Job:
    """It refers to nothing of Blender's, so it can be sent to another process."""

    frames: Floats
    settings: Settings
    pairs: Sequence[DesignPair]
    meshing: bool

    def run(self, scene: Scene, progress: Callable[[float], None]) -> dict[str, Any]:
        outcome = check(scene, self.frames, self.settings, progress)
        data = check_data(outcome, lambda share: progress(EXAMINED + (1 - EXAMINED) * share))
        data["warnings"] += [notice.data() for notice in out_of_mesh(outcome, self.pairs)]
        if self.meshing:
            pairs = [each for each in self.pairs if each.touch]
            data["meshes"] = [
                meshing_data(scene.names[pair.driver], scene.names[pair.driven], meshing, meshing.run())
                for pair, meshing in zip(pairs, meshings(scene, pairs, self.frames[0]), strict=True)
            ]
        progress(1.0)
        return data
