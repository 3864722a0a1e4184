// Finds in a three.js scene what the baker calls objects.

import type { Matrix4, Mesh, Object3D } from "three";
import type { Piece } from "../binding.js";
import type { Surface } from "../fit.js";
import { addTo } from "../lists.js";
import { isBatched } from "./batched.js";
import type { LoadedGltf } from "./loaded.js";
import { type MeshMeasure, measureOf } from "./measure.js";
import { isInstanced, isMesh, STAND_IN } from "./meshes.js";
import { Part } from "./part.js";
import type { Views } from "./views.js";

/** GLTFLoader's record of where each object came from. */
type Associations = Required<LoadedGltf>["parser"]["associations"];

/** A glTF node's meshes, one for each primitive; or one instance of them. */
export interface MeshPiece extends Piece {
  owner: Object3D;
  parts: Part[];
  /** Those of Part.placeOf, when it was measured. */
  places: Matrix4[];
  measure: MeshMeasure;
}

/** What GLTFLoader keeps of a node in `userData`. */
interface Extras {
  name?: string;
  id?: unknown;
  pvsbake_id?: unknown;
  pvsbake_ignore?: unknown;
}

/** The object that stands for the glTF node of `mesh`. A clone has no associations, but its nodes keep their names. */
function ownerOf(mesh: Mesh, associations: Associations | undefined): Object3D {
  const parent = mesh.parent;
  if (parent === null || isBatched(mesh)) return mesh;
  const own = associations?.get(mesh);
  const above = associations?.get(parent);
  if (own?.nodes !== undefined) return mesh;
  if (above === undefined) {
    return parent.type === "Group" && "name" in parent.userData && !("name" in mesh.userData) ? parent : mesh;
  }
  if (own === undefined && !(isInstanced(mesh) && above.meshes !== undefined)) return mesh;
  // A node that also has a light or a camera is a group around its mesh.
  return above.nodes === undefined ? (parent.parent ?? parent) : parent;
}

/** As much of a glTF file as says how a primitive is drawn. */
interface Json {
  meshes?: ({ primitives: ({ material?: number } | undefined)[] } | undefined)[];
  materials?: ({ alphaMode?: string; doubleSided?: boolean; extensions?: object } | undefined)[];
}

/** The baker saw the file's materials, and the game may have changed them since. */
function takeFilesWord(surface: Surface, mesh: Mesh, parser: LoadedGltf["parser"]): void {
  const json = parser?.json as Json | undefined;
  const source = parser?.associations.get(mesh);
  const primitive = json?.meshes?.[source?.meshes ?? -1]?.primitives[source?.primitives ?? -1];
  if (primitive === undefined) return;
  const {
    alphaMode = "OPAQUE",
    doubleSided = false,
    extensions = {},
  } = json?.materials?.[primitive.material ?? -1] ?? {};
  surface.isSeeThrough = alphaMode !== "OPAQUE" || "KHR_materials_transmission" in extensions;
  surface.isTwoSided = doubleSided;
}

export function survey(parts: Part[], instance: number | null): Pick<MeshPiece, "places" | "measure"> {
  const places = parts.map((part) => part.placeOf(instance).clone());
  return {
    places,
    measure: measureOf(
      parts.map(({ mesh }) => mesh),
      instance,
      places,
    ),
  };
}

/** Of the meshes in `gltf` that are not `taken`. `levelFromScene` takes its scene to the level's coordinates. */
export function piecesOf(
  gltf: LoadedGltf,
  levelFromScene: Matrix4,
  taken: { has(mesh: Mesh): boolean },
  views: Views,
): MeshPiece[] {
  const associations = gltf.parser?.associations;
  const byOwner = new Map<Object3D, Part[]>();
  const visit = (object: Object3D, levelFromMesh: Matrix4) => {
    if (isMesh(object) && !taken.has(object))
      addTo(byOwner, ownerOf(object, associations), new Part(object, levelFromMesh, views));
    for (const child of object.children) {
      if ((child.userData as Extras).pvsbake_ignore || child.name === STAND_IN) continue;
      if (child.matrixAutoUpdate) child.updateMatrix();
      visit(child, levelFromMesh.clone().multiply(child.matrix));
    }
  };
  visit(gltf.scene, levelFromScene);

  return [...byOwner].flatMap(([owner, parts]) => {
    const first = parts[0].mesh;
    const extras = owner.userData as Extras;
    const id = [extras.pvsbake_id, extras.id].find((value) => typeof value === "string" || typeof value === "number");
    // Instances past the count are not drawn now, but may have been baked.
    const count = isInstanced(first) ? first.instanceMatrix.count : isBatched(first) ? first._instanceInfo.length : 1;
    return Array.from({ length: count }, (_, index) => {
      const instance = isInstanced(first) || isBatched(first) ? index : null;
      const { places, measure } = survey(parts, instance);
      for (const surface of measure.surfaces) takeFilesWord(surface, parts[surface.mesh].mesh, gltf.parser);
      const node = associations?.get(owner)?.nodes ?? null;
      return {
        owner,
        parts,
        name: extras.name ?? owner.name,
        node,
        instance,
        id: id?.toString() ?? "",
        places,
        measure,
      };
    });
  });
}
