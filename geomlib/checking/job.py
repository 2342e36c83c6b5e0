"""One check from its question to its JSON data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..arrays import Floats
from ..contact.check import Settings, check
from ..contact.stage import Stage
from ..documents.findings import check_data, meshing_data
from .pairs import DesignPair, meshings, out_of_mesh


@dataclass(frozen=True, eq=False)
class Job:
    """It refers to nothing of Blender's, so it can be sent to another process."""

    frames: Floats
    settings: Settings
    pairs: Sequence[DesignPair]
    meshing: bool

    def run(self, stage: Stage, progress: Callable[[float], None]) -> dict[str, Any]:
        outcome = check(stage, self.frames, self.settings, progress)
        data = check_data(outcome)
        data["warnings"] += [notice.data() for notice in out_of_mesh(outcome, self.pairs)]
        if self.meshing:
            data["meshes"] = [
                meshing_data(stage.names[pair.driver], stage.names[pair.driven], meshing, meshing.run())
                for pair, meshing in zip(self.pairs, meshings(stage, self.pairs, self.frames[0]), strict=True)
            ]
        progress(1.0)
        return data
