"""Collision detection with signed distances.

`check` takes a `scene` through three steps. The `broad_phase` picks the pairs of `objects` whose swept bounding volumes
come near. The `narrow_phase` measures each pair at the frames, by `transverse` sections or another
structure that both shapes have, or else by their triangle `meshes`. `continuous` detection then bounds the
clearance between the frames.
"""
