"""A check or a simulation in the background.

Blender reads the scene for it in short visits, and each puts the playhead back.
"""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol

from ...geomlib.collision.shape import Shape
from ...geomlib.verdicts.remote_scene import SceneJob, run_job
from ..background import Background, StoppedError
from .blender_scene import BlenderScene
from .edits import EditWatch
from .playback import Playback


class SceneWork(Protocol):
    """Work in three steps: `survey` finds the parts, a job works on them, and `finish` adds what the scene knows."""

    playback: Playback
    # What the user is told if an edit ends it.
    interruption: str

    @property
    def needs_the_clock(self) -> bool:
        """Whether it would be spoilt if the user went to another frame now."""
        ...

    def survey(self, enough: Callable[[], bool]) -> bool: ...

    def share(self, of_job: float = 0.0) -> float: ...

    def prepare(self) -> tuple[SceneJob, BlenderScene]: ...

    def finish(self, job: Any, scene: BlenderScene, data: Any) -> Any: ...

    def resume(self) -> None:
        """Make the scene ready to be read."""

    def pause(self) -> None:
        """Give the scene back to the user."""


def run_here(work: SceneWork, progress: Callable[[float], None] = lambda _: None) -> Any:
    """Do the work at once. The scene is left on the frame that it was on."""
    with work.playback:
        try:
            work.resume()
            while not work.survey(lambda: True):
                progress(work.share())
            job, scene = work.prepare()
            return work.finish(job, scene, job.run(scene, lambda share: progress(work.share(share))))
        finally:
            work.pause()


class BackgroundSceneWork(Background):
    """It fails if the scene is edited before it ends. To select or to go to another frame is no edit."""

    def __init__(self, work: SceneWork) -> None:
        super().__init__()
        self._work, self._edits = work, EditWatch(work.playback.view_layer)
        self._prepared: tuple[SceneJob, BlenderScene] | None = None
        self._sent: dict[int, Shape] = {}
        self._holders: dict[Shape, int] = {}

    def _serve_until(self, end: float) -> None:
        work = self._work
        if self._edits.seen() or (work.playback.follow_user() and work.needs_the_clock):
            raise StoppedError(work.interruption)
        with self._edits.overlooked():
            try:
                if not self._prepared:
                    self._survey(end)
                if self._prepared:
                    super()._serve_until(end)
            finally:
                work.pause()

    def _survey(self, end: float) -> None:
        self._work.resume()
        is_surveyed = self._work.survey(lambda: time.monotonic() > end)
        self.share = self._work.share()
        if is_surveyed:
            job, scene = self._prepared = self._work.prepare()
            self._task = partial(run_job, job, scene.names, scene.parents)

    def _answer_to(self, event: str, content: Any, end: float) -> Any:
        assert self._prepared
        job, scene = self._prepared
        if event in ("matrices", "shape"):
            self._work.resume()
        if event == "matrices":
            matrices = scene.matrices(content, lambda: time.monotonic() > end)
            deforming = {part for part in range(len(scene.names)) if scene.deforms(part)}
            return matrices, scene.present(content[: len(matrices)]), deforming
        if event == "shape":
            shape = scene.shape(*content)
            alike = self._holders.get(shape)
            if self._holders.get(before := self._sent.get(content[0], shape)) == content[0]:
                del self._holders[before]
            self._sent[content[0]], self._holders[shape] = shape, content[0]
            return shape if alike is None else alike
        if event == "progress":
            content = self._work.share(content)
        if event == "result":
            content = self._work.finish(job, scene, content)
        return super()._answer_to(event, content, end)

    def close(self) -> None:
        super().close()
        if self._work.needs_the_clock and not self._edits.seen():
            self._work.playback.rewind()
        self._edits.close()
