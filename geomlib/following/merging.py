"""Several models of one scene as one."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Floats, Ints
from ..collision.scene import Scene
from ..contact.model import ContactFollower, ContactModel, FreePlay, Relation, TiedJoint


def merged(scene: Scene, models: Sequence[ContactModel]) -> ContactModel:
    """A joint that an earlier model has stays as it is there. A later one can only give it a spring.

    Two parts can touch if a model that moves one of them lets them.
    """
    followers, ties, plays = dict[int, ContactFollower](), list[TiedJoint](), list[FreePlay]()
    for model in models:
        tied = {tie.node for tie in ties}
        for follower in (follower for follower in model.followers if follower.node not in tied):
            known = followers.setdefault(follower.node, follower)
            if follower.spring and known is not follower:
                sense = float(np.sign(known.direction @ follower.direction))
                followers[follower.node] = replace(known, spring=sense * follower.spring)
        if model.ties or model.plays:
            columns = np.array([list(followers).index(follower.node) for follower in model.followers], np.int64)
            ties += [replace(tie, coordinate=partial(_of_columns, tie.coordinate, columns)) for tie in model.ties]
            plays += [replace(play, length=partial(_of_columns, play.length, columns)) for play in model.plays]
    count = len(scene.names)
    parts = {part for model in models for part in (range(count) if model.parts is None else model.parts)}
    moved, touching = set[frozenset[int]](), set[frozenset[int]]()
    for model in models:
        own = set(range(count) if model.parts is None else model.parts)
        carried = parts & _carried_parts(scene, {joint.node for joint in model.joints})
        pairs = {frozenset((one, other)) for one in carried for other in parts if one != other}
        moved |= pairs
        touching |= {pair for pair in pairs if pair <= own} - set(model.ignored)
    return ContactModel(
        followers=list(followers.values()),
        ties=ties,
        plays=plays,
        parts=parts,
        ignored=moved - touching,
        friction=max(model.friction for model in models),
        overlap=max(model.overlap for model in models),
    )


def _carried_parts(scene: Scene, nodes: Collection[int]) -> set[int]:
    """Return the parts that are among these nodes, or hang from one."""

    def is_carried(node: int | None) -> bool:
        return node is not None and (node in nodes or is_carried(scene.parents[node]))

    return set(filter(is_carried, range(len(scene.names))))


def _of_columns(relation: Relation, columns: Ints, time: float, rows: Floats) -> Floats:
    return relation(time, rows[:, columns])
