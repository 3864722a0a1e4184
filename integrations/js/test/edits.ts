// Things that a game may do to the suite. Each returns what undoes it.

import * as THREE from "three";
import { bool, positionLocal, vec3 } from "three/tsl";
import { ClippingGroup, MeshBasicNodeMaterial } from "three/webgpu";
import type { Kind } from "./screen.js";

export type Solid = THREE.Mesh<THREE.BufferGeometry, THREE.Material>;
export type Undo = () => unknown;
export type Edit = (mesh: Solid, kind: Kind, renderer: THREE.WebGLRenderer) => Undo;

/** The name of a material that many meshes have. */
export const SHARED = "shared";

function set<T extends object>(object: T, values: Partial<T>): Undo {
  const before = Object.fromEntries(Object.keys(values).map((key) => [key, object[key as keyof T]]));
  Object.assign(object, values);
  return () => Object.assign(object, before);
}

function both(...undos: Undo[]): Undo {
  return () => undos.map((undo) => undo());
}

/** Gives the mesh a material of its own, if it shares one. */
export const unshare = (mesh: Solid): Undo =>
  set(mesh, mesh.material.name === SHARED ? { material: Object.assign(mesh.material.clone(), { name: "" }) } : {});

/** It changes the mesh's own material, and has it drawn first or last, as a game would to see the effect. */
const material =
  (values: THREE.MeshBasicMaterialParameters, renderOrder = 1): Edit =>
  (mesh) => {
    const share = unshare(mesh);
    const compile = () => (mesh.material.needsUpdate = true);
    compile();
    return both(set(mesh.material, values as Partial<THREE.Material>), set(mesh, { renderOrder }), compile, share);
  };

function wrap(mesh: Solid, wrapper: THREE.Object3D): Undo {
  const parent = mesh.parent;
  parent?.add(wrapper);
  if (mesh.parent !== wrapper) wrapper.add(mesh);
  return () => parent?.add(mesh).remove(wrapper);
}

function move(mesh: Solid, x: number, y: number): Undo {
  mesh.position.add({ x, y, z: 0 });
  return () => mesh.position.sub({ x, y, z: 0 });
}

/** A material that discards all, or moves its vertices 4 m toward -x. */
function shader(mesh: Solid, kind: Kind, discards: boolean): Undo {
  if (kind === "WebGPURenderer") {
    const nodes = discards ? { maskNode: bool(false) } : { positionNode: positionLocal.sub(vec3(4, 0, 0)) };
    return set(mesh, { material: Object.assign(new MeshBasicNodeMaterial(), nodes) });
  }
  const patched = new THREE.MeshBasicMaterial();
  patched.customProgramCacheKey = () => String(discards);
  patched.onBeforeCompile = (program) => {
    if (discards)
      program.fragmentShader = program.fragmentShader.replace("void main() {", "$& if (gl_FragCoord.x > 1.0) discard;");
    else program.vertexShader = program.vertexShader.replace("#include <begin_vertex>", "$&\n transformed.x -= 4.0;");
  };
  return set(mesh, { material: patched });
}

/** It cuts away all before x = 7. WebGPURenderer clips by groups alone. */
const CUT = [new THREE.Plane(new THREE.Vector3(1, 0, 0), -7)];
const clipByGroup = (object: THREE.Object3D) =>
  wrap(object as Solid, Object.assign(new ClippingGroup(), { clippingPlanes: CUT }));

/** Ways for a wall to stop hiding, with the mark that the warning must suggest. */
export const OPENINGS: Record<string, [Edit, string]> = {
  "is hidden": [(mesh) => set(mesh, { visible: false }), "pvsbake_door"],
  "is in a hidden group": [(mesh) => wrap(mesh, Object.assign(new THREE.Group(), { visible: false })), "pvsbake_door"],
  "is removed": [
    (mesh) => {
      const parent = mesh.parent;
      mesh.removeFromParent();
      return () => parent?.add(mesh);
    },
    "pvsbake_door",
  ],
  "has moved": [(mesh) => move(mesh, 0, 2), "pvsbake_moving"],
  "is in a group that has moved": [(mesh) => wrap(mesh, new THREE.Group().translateY(2)), "pvsbake_moving"],
  "is posed through its world matrix": [
    (mesh) => {
      mesh.updateMatrix();
      mesh.matrixWorld.makeTranslation(0, 2, 0).multiply(mesh.matrix);
      return set(mesh, { matrixWorldAutoUpdate: false });
    },
    "pvsbake_moving",
  ],
  "is scaled": [
    (mesh) => {
      mesh.scale.z = 0.1;
      return () => (mesh.scale.z = 1);
    },
    "pvsbake_moving",
  ],
  "has had its vertices moved": [
    (mesh) => {
      mesh.geometry.translate(0, 2, 0);
      return () => mesh.geometry.translate(0, -2, 0);
    },
    "pvsbake_moving",
  ],
  "has a draw range": [(mesh) => set(mesh.geometry.drawRange, { count: 6 }), "pvsbake_moving"],
  "is on another layer": [
    (mesh) => {
      mesh.layers.mask = 4;
      return () => (mesh.layers.mask = 1);
    },
    "pvsbake_see_through",
  ],
  "is in a LOD that switches it off": [
    (mesh) => {
      const parent = mesh.parent;
      const lod = new THREE.LOD().addLevel(mesh, 0).addLevel(new THREE.Group(), 1);
      parent?.add(lod);
      return () => parent?.add(Object.assign(mesh, { visible: true })).remove(lod);
    },
    "pvsbake_door",
  ],
  "has faded": [material({ transparent: true, opacity: 0.5 }), "pvsbake_see_through"],
  "fails its alpha test": [material({ alphaTest: 0.5, opacity: 0.2 }), "pvsbake_see_through"],
  "has a hidden material": [material({ visible: false }), "pvsbake_see_through"],
  "blends additively": [material({ blending: THREE.AdditiveBlending }), "pvsbake_see_through"],
  "writes no depth": [material({ depthWrite: false }, -1), "pvsbake_see_through"],
  "writes no colour": [material({ colorWrite: false }), "pvsbake_see_through"],
  "is a wireframe": [material({ wireframe: true }), "pvsbake_see_through"],
  "has a shader that discards": [(mesh, kind) => shader(mesh, kind, true), "pvsbake_opaque"],
  "has a clipping plane of its own": [
    (mesh, kind, renderer) =>
      kind === "WebGPURenderer"
        ? clipByGroup(mesh)
        : both(
            set(renderer, { localClippingEnabled: true }),
            material({ clippingPlanes: CUT }, 0)(mesh, kind, renderer),
          ),
    "pvsbake_see_through",
  ],
};

/** A section view of the whole level. */
export const SECTION: Edit = (mesh, kind, renderer) =>
  kind === "WebGPURenderer" ? clipByGroup(mesh.parent ?? mesh) : set(renderer, { clippingPlanes: CUT });

/** Ways for a statue to show from the room before its own. */
export const SHOWINGS: Record<string, Edit> = {
  "has moved into view": (mesh) => move(mesh, -4, 0),
  "has had its vertices moved into view": (mesh) => {
    mesh.geometry.translate(-4, 0, 0);
    return () => mesh.geometry.translate(4, 0, 0);
  },
  "is moved into view by its shader": (mesh, kind) => shader(mesh, kind, false),
  "has no depth test": material({ depthTest: false }),
  "has an inverted depth test": material({ depthFunc: THREE.GreaterDepth }),
};
