"""Imports a file into Blender and writes what arrived: blender.py FILE OUT.json SECONDS..."""

import json
import math
import sys
from pathlib import Path

import bpy
from mathutils import Vector
from scene import Moment, Point, Scene


def import_file(path: Path) -> tuple[float, float]:
    """Returns the frame at which the clip starts, and its frames a second."""
    bpy.ops.wm.read_factory_settings(use_empty=True)
    if path.suffix == ".bvh":
        bpy.ops.import_anim.bvh(filepath=str(path))
        return 1, 1 / float(path.read_text().split("Frame Time:")[1].split(maxsplit=1)[0])
    bpy.ops.import_scene.gltf(filepath=str(path), disable_bone_shape=True)
    return 0, bpy.context.scene.render.fps


def y_up(point: Vector) -> Point:
    """Undoes the importers' conversion to Blender's axes."""
    return [point.x, point.z, -point.y]


def moment_at(frame: float) -> Moment:
    bpy.context.scene.frame_set(math.floor(frame), subframe=frame % 1)
    graph = bpy.context.evaluated_depsgraph_get()
    moment = Moment(nodes={}, vertices=[], morph_weights={})
    for item in bpy.context.scene.objects:
        # The importer moves a skinned mesh to its armature.
        moment["nodes"].setdefault(item.name, None if item.modifiers else y_up(item.matrix_world.translation))
        if item.type == "ARMATURE":
            moment["nodes"].update({bone.name: y_up(item.matrix_world @ bone.head) for bone in item.pose.bones})
        if item.type == "MESH":
            deformed = item.evaluated_get(graph).data.vertices
            moment["vertices"] += [y_up(item.matrix_world @ vertex.co) for vertex in deformed]
            keys = item.data.shape_keys.key_blocks[1:] if item.data.shape_keys else []
            moment["morph_weights"].update({f"{item.name}/{key.name}": key.value for key in keys})
    return moment


def settings_of(material: bpy.types.Material) -> dict[str, object]:
    nodes = material.node_tree.nodes
    images = [node for node in nodes if node.type == "TEX_IMAGE" and node.image]
    settings: dict[str, object] = {
        "culls": material.use_backface_culling,
        "textures": sorted([node.label, node.interpolation, node.extension, *node.image.size] for node in images),
    }
    for shader in (node for node in nodes if node.type == "BSDF_PRINCIPLED"):
        for name in ("Base Color", "Metallic", "Roughness", "Alpha", "Normal", "Emission Color", "Emission Strength"):
            value = shader.inputs[name].default_value
            numbers = [value] if isinstance(value, float) else list(value)
            settings[name] = "linked" if shader.inputs[name].is_linked else [round(number, 4) for number in numbers]
    return settings


def main(path: str, out: str, *times: str) -> None:
    start, rate = import_file(Path(path))
    scene = Scene(
        bones=[bone.name for armature in bpy.data.armatures for bone in armature.bones],
        materials={material.name: settings_of(material) for material in bpy.data.materials if material.users},
        moments=[moment_at(start + float(seconds) * rate) for seconds in times],
    )
    Path(out).write_text(json.dumps(scene))


if __name__ == "__main__":
    main(*sys.argv[1:])
