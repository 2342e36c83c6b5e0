"""The faces of a feature, in its own frame."""

from itertools import pairwise

from ..solids.features import Feature, Prism
from .boundary import Arc, Face, belt, flat
from .outlines import edges_of
from .swept import upright_wall


def feature_faces(feature: Feature) -> list[Face]:
    if isinstance(feature, Prism):
        wall = upright_wall(edges_of(feature.outline), feature.low, feature.high)
        return [*wall.faces, flat(wall.lower), flat(wall.upper)]
    circles = [[Arc(0j, point.real, height=point.imag)] for point in feature.meridian]
    return [belt(one, other) for one, other in pairwise([*circles, circles[0]])]
