"""Exports each file as BVH and GLB, and compares what other programs read with what Sinew poses.

    compare.py SINEW TOOLS [FILE...]

TOOLS is the folder that holds node_modules. scripts/check-exports installs it and runs this.
"""

import json
import math
import re
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from scene import Moment, Point, Scene

HERE = Path(__file__).resolve().parent
ASSETS = HERE.parent.parent / "assets"
GLTF = (".gltf", ".glb", ".vrm")
# As a fraction of the figure's size.
TOLERANCE = 5e-4
# As fractions of the clip's keys.
MOMENTS = (0.0, 0.37, 0.81)
SAMPLED_VERTICES = 300

Reader = Literal["Blender", "three.js"]
READERS: tuple[Reader, ...] = ("Blender", "three.js")


class Failure(Exception):
    """A program refused a file."""


def run(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        errors = [line for line in done.stderr.splitlines() if "error" in line.lower()]
        raise Failure(errors[-1] if errors else f"exit code {done.returncode}")
    return done.stdout


@dataclass
class Programs:
    sinew: str
    tools: str
    folder: Path

    def ask(self, *arguments: object) -> Any:
        return json.loads(run(self.sinew, *arguments, "--json"))

    def read(self, reader: Reader, path: Path, times: list[float]) -> Scene:
        out = self.folder / "scene.json"
        program = (
            [sys.executable, "-B", HERE / "blender.py"]
            if reader == "Blender"
            else ["node", HERE / "three.mjs", self.tools]
        )
        run(*program, path, out, *times)
        scene: Scene = json.loads(out.read_text())
        return scene


def gltf_json(path: Path) -> Any:
    raw = path.read_bytes()
    return json.loads(raw[20 : 20 + struct.unpack_from("<I", raw, 12)[0]])


def key_times(path: Path) -> list[float]:
    """Times at keys of the first clip. Between keys Blender interpolates rotations linearly, where glTF says to slerp."""
    raw, document = path.read_bytes(), gltf_json(path)
    inputs = [
        document["accessors"][sampler["input"]]
        for clip in document.get("animations", [])[:1]
        for sampler in clip["samplers"]
    ]
    if not inputs:
        return [0.0]
    longest = max(inputs, key=lambda accessor: int(accessor["count"]))
    buffer = 28 + struct.unpack_from("<I", raw, 12)[0]
    start = buffer + document["bufferViews"][longest["bufferView"]].get("byteOffset", 0) + longest.get("byteOffset", 0)
    times = struct.unpack_from(f"<{longest['count']}f", raw, start)
    # Just after each key, so that every reader has taken a step that is there.
    return [times[round(share * (len(times) - 1))] + 1e-5 for share in MOMENTS]


def size_of(points: list[Point]) -> float:
    return float(np.linalg.norm(np.ptp(points, axis=0))) or 1.0


def compare_nodes(expected: dict[str, Point], found: Moment, room: float) -> Iterator[str]:
    if missing := sorted(expected.keys() - found["nodes"].keys()):
        yield f"{len(missing)} nodes are missing, such as {missing[0]!r}"
    gaps = [(math.dist(want, got), name) for name, want in expected.items() if (got := found["nodes"].get(name))]
    if gaps and not max(gaps)[0] <= room:
        yield f"{max(gaps)[1]!r} is {max(gaps)[0]:.3g} out of place, where {room:.3g} is allowed"


def compare_vertices(expected: list[Point], found: Moment, room: float) -> Iterator[str]:
    """Readers reorder vertices and drop unused ones, so each of theirs is matched to the nearest of ours."""
    if not expected or not found["vertices"]:
        yield from ["its meshes are missing"] if expected else []
        return
    ours, sample = np.array(expected), found["vertices"][:: math.ceil(len(found["vertices"]) / SAMPLED_VERTICES)]
    gap = max(float(np.linalg.norm(ours - vertex, axis=1).min()) for vertex in sample)
    if not gap <= room:
        yield f"a vertex is {gap:.3g} out of place, where {room:.3g} is allowed"


def compare_contents(document: Any, scene: Scene) -> Iterator[str]:
    """The reader must find the materials and morph targets that the GLB's JSON lists."""
    meshes = document.get("meshes", [])
    used = {part["material"] for mesh in meshes for part in mesh["primitives"] if "material" in part}
    materials = {document["materials"][index].get("name") for index in used} - {None, ""}
    if missing := sorted(materials - scene["materials"].keys()):
        yield f"materials are missing: {missing[:3]}"
    targets = {name for mesh in meshes for name in mesh.get("extras", {}).get("targetNames", [])}
    found = scene["moments"][0]["morph_weights"]
    if missing := sorted(name for name in targets if not any(key.endswith(f"/{name}") for key in found)):
        yield f"morph targets are missing: {missing[:3]}"


def compare_with_source(source: Scene, export: Scene) -> Iterator[str]:
    """One reader must see the same materials and morph weights before and after Sinew."""
    # A reader makes up a name for what has none, so materials are matched by their settings.
    for name, settings in source["materials"].items():
        if settings not in export["materials"].values():
            others = export["materials"].get(name) or next(iter(export["materials"].values()), {})
            changes = {key: (value, others.get(key)) for key, value in settings.items() if others.get(key) != value}
            yield f"the material {name!r} changed: {changes}"
    for before, after in zip(source["moments"], export["moments"]):
        old, new = (sorted(moment["morph_weights"].values()) for moment in (before, after))
        if len(old) != len(new) or not np.allclose(old, new, atol=2e-3):
            yield f"the morph weights changed: {len(old)} ending {old[-3:]} became {len(new)} ending {new[-3:]}"


def check_bvh(programs: Programs, source: Path, export: Path, reader: Reader) -> Iterator[str]:
    header = re.search(r"Frames: (\d+)\s+Frame Time: (\S+)", export.read_text())
    assert header
    times = [round(share * (int(header[1]) - 1)) * float(header[2]) for share in MOMENTS]
    written = {node["name"] for node in programs.ask("info", export)["nodes"]}
    for seconds, found in zip(times, programs.read(reader, export, times)["moments"]):
        nodes = programs.ask("pose", source, "--time", seconds)["nodes"]
        places = {re.sub(r"\s", "_", node["name"]): node["position"] for node in nodes}
        # An End Site has no name.
        expected = {name: place for name, place in places.items() if name in written and not name.endswith("_end")}
        yield from compare_nodes(expected, found, TOLERANCE * size_of(list(places.values())))


def check_glb(programs: Programs, source: Path, export: Path, reader: Reader) -> Iterator[str]:
    info = programs.ask("info", export)
    times = key_times(export)
    scene = programs.read(reader, export, times)
    # Any other format may have been converted to glTF's unit and axes.
    posed = source if source.suffix in GLTF else export
    # The readers are given no decoders for compressed sources.
    is_readable = source.suffix in (".glb", ".vrm") and not gltf_json(source).get("extensionsRequired")
    original = programs.read(reader, source, times) if is_readable else None
    for index, (seconds, found) in enumerate(zip(times, scene["moments"])):
        pose = programs.ask(
            "pose", posed, "--vertices", *(["--clip", 0, "--time", seconds] if info["clips"] else ["--rest"])
        )
        places = {node["name"]: node["position"] for node in pose["nodes"]}
        room = TOLERANCE * size_of([*places.values(), *pose["vertices"]])
        if original and reader == "Blender":
            # Blender can misplace an empty that hangs from a bone, in the source as in the export.
            seen = original["moments"][index]["nodes"].items()
            places |= {name: at for name, at in seen if at and name in places and name not in original["bones"]}
        yield from compare_nodes(places, found, room)
        yield from compare_vertices(pose["vertices"], found, room)
    joints = {node["name"] for node in info["nodes"] if node["parent"] is not None}
    if not info["meshes"] and (loose := joints - set(scene["bones"])):
        yield f"it is not an armature: {len(loose)} joints are not bones"
    yield from compare_contents(gltf_json(export), scene)
    if original:
        yield from compare_with_source(original, scene)


def validate(programs: Programs, export: Path) -> Iterator[str]:
    yield from run("node", HERE / "validate.mjs", programs.tools, export).splitlines()


def report(title: str, faults: Iterator[str]) -> bool:
    try:
        found = list(dict.fromkeys(faults))
    except Failure as failure:
        found = [str(failure)]
    print(f"{'FAIL' if found else 'ok  '} {title}", *found[:4], sep="\n       ", flush=True)
    return not found


def check_file(programs: Programs, source: Path) -> Iterator[bool]:
    for suffix, check in ((".bvh", check_bvh), (".glb", check_glb)):
        export, title = programs.folder / f"export{suffix}", f"{source.name} as {suffix}"
        try:
            run(programs.sinew, "convert", source, export)
        except Failure as failure:
            yield report(title, iter([str(failure)]))
            continue
        for reader in READERS:
            yield report(f"{title} in {reader}", check(programs, source, export, reader))
        if suffix == ".glb":
            yield report(f"{title} in the validator", validate(programs, export))


def own_assets(programs: Programs) -> list[Path]:
    """A bare skeleton, a keyed motion, rigid parts in motion, and a skinned mesh in motion."""
    parts, figure, skinned = (programs.folder / f"{name}.sinew" for name in ("pip", "figure", "skinned"))
    run(programs.sinew, "convert", ASSETS / "pip.asset.json", parts, "--motion", ASSETS / "walk.motion.json")
    run(programs.sinew, "bind", ASSETS / "smooth_figure.obj", "humanoid", figure)
    run(programs.sinew, "convert", figure, skinned, "--motion", ASSETS / "leap.motion.json")
    return [ASSETS / "testbed.bvh", ASSETS / "wave.motion.json", parts, skinned]


def main(sinew: str, tools: str, *files: str) -> int:
    with tempfile.TemporaryDirectory() as folder:
        programs = Programs(sinew, tools, Path(folder))
        sources = [Path(file) for file in files] or own_assets(programs)
        results = [passed for source in sources for passed in check_file(programs, source)]
    print(f"{sum(results)} passed, {len(results) - sum(results)} failed")
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
