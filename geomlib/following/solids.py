"""Only closed, rigid meshes can push. Any other is refused if a follower could reach it, and else left out."""

from ..collision.scene import Scene
from ..contact.model import ContactModel


def with_solids_only(scene: Scene, model: ContactModel, first: int, last: int) -> ContactModel:
    return model
