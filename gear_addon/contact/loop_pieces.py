"""The keys that keep the links of a chain, and the teeth of a belt, in step with wheels that follow by contact."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...geomlib.arrays import Floats
from ...geomlib.following.design_outcomes import DesignOutcome
from ...geomlib.following.keys import joint_keys
from ..scene import storage
from .shelf import ROTATION, TRAVELS, Channel, value_of


def piece_keys(outcomes: Iterable[DesignOutcome], objects: Mapping[int, Any]) -> dict[Any, dict[Channel, Floats]]:
    """`objects` are those of the scene's nodes. The scene must stand at the first frame, without a simulation."""
    keys = dict[Any, dict[Channel, Floats]]()
    for outcome in outcomes:
        for node, moves in outcome.pieces.items():
            piece = objects[node]
            root: Any = storage.root_of(piece)
            scale = storage.stored_scale(root)
            changes = dict(zip(TRAVELS, scale * moves.travels.T, strict=True)) | {ROTATION: moves.turns}
            keys[piece] = {
                channel: joint_keys(moves.times, value_of(piece, channel) + change, turns=channel == ROTATION)
                for channel, change in changes.items()
            }
    return keys
