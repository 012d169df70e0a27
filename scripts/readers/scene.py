"""What a reader found in a file. blender.py and three.mjs both write it as JSON, in the file's own axes."""

from typing import TypedDict

Point = list[float]


class Moment(TypedDict):
    """The first clip at one time."""

    # None for a node that the reader has, but does not keep in place.
    nodes: dict[str, Point | None]
    vertices: list[Point]
    # By "mesh/target".
    morph_weights: dict[str, float]


class Scene(TypedDict):
    bones: list[str]
    # Each material's settings and textures, in the reader's own terms.
    materials: dict[str, dict[str, object]]
    moments: list[Moment]
