"""Changes to a file that are taken back if they cannot all be made. Blender's own undo does not follow a failure."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import bpy


class Transaction:
    def __init__(self) -> None:
        self._undo = ExitStack()
        self._made: list[Any] = []
        self._spares: dict[Any, Any] = {}

    def __enter__(self) -> "Transaction":
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure:
            try:
                self._undo.close()
            finally:
                self._bring_back()
        elif self._spares:
            bpy.data.batch_remove(list(self._spares.values()))

    def _bring_back(self) -> None:
        names = {spare: mesh.name for mesh, spare in self._spares.items()}
        for mesh, spare in self._spares.items():
            mesh.user_remap(spare)
        bpy.data.batch_remove([*self._made, *self._spares])
        for spare, name in names.items():
            spare.name = name

    def on_failure(self, undo: Callable[[], object]) -> None:
        self._undo.callback(undo)

    def made(self, block: Any) -> Any:
        self._made.append(block)
        return block

    def set(self, owner: Any, name: str, value: Any) -> None:
        self._undo.callback(setattr, owner, name, getattr(owner, name))
        setattr(owner, name, value)

    def keep(self, owner: Any, *names: str) -> None:
        """Hold vectors or matrices that are about to change."""
        for name in names:
            self._undo.callback(setattr, owner, name, getattr(owner, name).copy())

    def keep_mesh(self, mesh: Any) -> None:
        """Hold a copy of a mesh that is about to change. It shares its arrays, so it costs little."""
        if mesh not in self._spares and mesh not in self._made:
            self._spares[mesh] = mesh.copy()
