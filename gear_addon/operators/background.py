"""Operators whose work goes on in the background, while the window stays usable."""

from time import monotonic
from typing import Any

import bpy

from ...geomlib.errors import GearwrightError
from ..background import Background, StoppedError
from ..scene_check.background import BackgroundSceneWork, SceneWork
from ..scene_check.live import LIVE
from ..scene_check.showing import SHOWING
from .base import Action, redraw

# In seconds: how often the work is looked after, and for how long at most. The window has the time between.
_INTERVAL, _VISIT = 0.02, 0.04


def is_idle(context: Any) -> bool:
    """Say whether nothing is at work in the background."""
    return context.window_manager.gearwright.progress < 0


class BackgroundAction(Action):
    """A click starts the work and returns. A script that calls the operator waits for it, in `run`."""

    # As in "Checking: 40%".
    activity = ""

    def begin(self, context: Any) -> Background | None:
        """Return None if there is nothing to wait for."""
        raise NotImplementedError

    def keep(self, context: Any, result: Any) -> None:
        raise NotImplementedError

    def ended(self, context: Any) -> None:
        """Undo what `begin` did to the window, however the work ended."""

    def invoke(self, context: Any, event: Any) -> set[Any]:
        try:
            work = self.begin(context)
        except OSError:
            # Where no process can be started, the work is done here and cannot be stopped.
            work = None
        except GearwrightError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        if not work:
            return self.execute(context)
        manager = context.window_manager
        self._work, self._start = work, monotonic()
        self._timer = manager.event_timer_add(_INTERVAL, window=context.window)
        self._show(context)
        manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> set[Any]:
        if event.type == "ESC" and event.value == "PRESS":
            self.cancel(context)
            self.report({"WARNING"}, f"{self.activity} was stopped")
            return {"CANCELLED"}
        if event.type == "TIMER":
            self._work.serve(_VISIT)
            self._show(context)
        if not self._work.result.done():
            return {"PASS_THROUGH"}
        self.cancel(context)
        try:
            self.keep(context, self._work.result.result())
        except GearwrightError as error:
            # An error opens a box, which would take the keys from whatever the user is doing.
            self.report({"WARNING" if isinstance(error, StoppedError) else "ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}

    def _show(self, context: Any) -> None:
        state = context.window_manager.gearwright
        text = f"{self.activity}: {self._work.share:.0%}, {monotonic() - self._start:.0f} s"
        if text != state.activity:
            state.progress, state.activity = self._work.share, text
            context.workspace.status_text_set(f"{text}. Esc stops it")
            redraw(context)

    def cancel(self, context: Any) -> None:
        self._work.close()
        state = context.window_manager.gearwright
        context.window_manager.event_timer_remove(self._timer)
        state.progress, state.activity = -1.0, ""
        context.workspace.status_text_set(None)
        self.ended(context)
        redraw(context)


class SceneWorkAction(BackgroundAction):
    """Its work plays the scene, so the playback and the measurements in the viewport wait for it."""

    def start(self, context: Any, work: SceneWork) -> Background:
        background = BackgroundSceneWork(work)
        self._played = bool(context.screen.is_animation_playing)
        if self._played:
            bpy.ops.screen.animation_cancel(restore_frame=False)
        LIVE.paused = SHOWING.paused = True
        return background

    def ended(self, context: Any) -> None:
        LIVE.paused = SHOWING.paused = False
        if self._played and not context.screen.is_animation_playing:
            bpy.ops.screen.animation_play()
