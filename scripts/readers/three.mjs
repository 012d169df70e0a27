// Loads a file with three.js and writes what arrived, as scene.py describes: three.mjs TOOLS FILE OUT.json SECONDS...
// @ts-check
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [tools, path, out, ...times] = process.argv.slice(2);
/** @type {(file: string) => Promise<any>} */
const load = (file) => import(pathToFileURL(`${tools}/node_modules/three/${file}`).href);
/** @type {typeof import("three")} */
const THREE = await load("build/three.module.js");

/** @typedef {{root: import("three").Object3D, clip?: import("three").AnimationClip}} Loaded */

/** @returns {Promise<Loaded>} */
async function loadBvh() {
  const { BVHLoader } = await load("examples/jsm/loaders/BVHLoader.js");
  // The loader only logs a syntax error.
  console.error = (message) => { throw new Error(message); };
  /** @type {{skeleton: import("three").Skeleton, clip: import("three").AnimationClip}} */
  const { skeleton, clip } = new BVHLoader().parse(readFileSync(path, "utf8"));
  // A track's name cannot refer to a bone with a colon in its name, so bind the tracks by id.
  const ids = new Map(skeleton.bones.map((bone) => [bone.name, bone.uuid]));
  for (const track of clip.tracks) track.name = track.name.replace(/^.*(?=\.)/, (name) => ids.get(name) ?? name);
  for (const bone of skeleton.bones) bone.userData.name = bone.name;
  return { root: skeleton.bones[0], clip };
}

/** @returns {Promise<Loaded>} */
async function loadGlb() {
  const { GLTFLoader } = await load("examples/jsm/loaders/GLTFLoader.js");
  // Node decodes no images, so each stands as its size in bytes. Only the file's own are loaded.
  Object.assign(globalThis, { self: globalThis, createImageBitmap: async (/** @type {Blob} */ { size }) => ({ size }) });
  const manager = new THREE.LoadingManager().setURLModifier((url) => (/^(blob|data):/.test(url) ? url : "data:,"));
  const { scene, animations } = await new GLTFLoader(manager).parseAsync(new Uint8Array(readFileSync(path)).buffer, "");
  return { root: scene, clip: animations[0] };
}

/** @type {(material: import("three").Material) => Record<string, unknown>} */
function settingsOf(material) {
  /** @type {Record<string, unknown>} */
  const settings = {};
  for (const [name, value] of Object.entries(material)) {
    if (value instanceof THREE.Texture) {
      const { image, magFilter, minFilter, wrapS, wrapT, channel } = value;
      settings[name] = [image.size, magFilter, minFilter, wrapS, wrapT, channel, ...value.offset, ...value.repeat];
    } else if (value instanceof THREE.Color) {
      settings[name] = value.getHexString();
    } else if (typeof value === "number" && name !== "version") {
      settings[name] = value.toFixed(4);
    }
  }
  return { ...settings, transparent: material.transparent };
}

const { root, clip } = await (path.endsWith(".bvh") ? loadBvh() : loadGlb());
/** @type {import("three").Object3D[]} */
const objects = [];
root.traverse((object) => objects.push(object));
const meshes = objects.filter((object) => object instanceof THREE.Mesh);
const named = objects.filter((object) => object.userData.name !== undefined);

/** @type {(seconds: string) => object} */
function momentAt(seconds) {
  const mixer = new THREE.AnimationMixer(root);
  if (clip) {
    mixer.clipAction(clip).setLoop(THREE.LoopOnce, 1).play().clampWhenFinished = true;
    mixer.update(Number(seconds));
  }
  root.updateMatrixWorld(true);
  const point = new THREE.Vector3();
  const vertices = meshes.flatMap((mesh) =>
    Array.from({ length: mesh.geometry.attributes.position.count }, (_, vertex) =>
      mesh.localToWorld(mesh.getVertexPosition(vertex, point)).toArray()));
  const weights = meshes.flatMap(({ name, morphTargetDictionary = {}, morphTargetInfluences = [] }) =>
    Object.entries(morphTargetDictionary).map(([target, index]) => [`${name}/${target}`, morphTargetInfluences[index]]));
  const nodes = named.map((object) => [object.userData.name, object.getWorldPosition(point).toArray()]);
  mixer.stopAllAction();
  return { nodes: Object.fromEntries(nodes), vertices, morph_weights: Object.fromEntries(weights) };
}

writeFileSync(out, JSON.stringify({
  bones: named.filter((object) => object instanceof THREE.Bone).map((bone) => bone.userData.name),
  materials: Object.fromEntries(meshes.flatMap((mesh) => mesh.material).map((one) => [one.name, settingsOf(one)])),
  moments: times.map(momentAt),
}));
