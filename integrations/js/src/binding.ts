// Matches an engine's meshes to baked objects. An id or a node's index proposes a match, and the geometry must agree.

import type { Contents, ObjectNode } from "./contents.js";
import { centroidOf, type Figures, type Measure, opaqueOf, rolesOf, toleranceOf } from "./fit.js";
import { addTo, countBelow } from "./lists.js";

/** What an engine can cull as one: a glTF node's mesh, or one instance of it. */
export interface Piece {
  name: string;
  id: string;
  node: number | null;
  instance: number | null;
  measure: Measure;
}

/** The baked objects that one piece must answer for: several, where the baker cut a large node up. */
export interface Claim extends Figures {
  objects: number[];
  name: string;
  source: ObjectNode | null;
  /** How far it may move and still count as baked. */
  leeway: number;
  /** Its box in OBJS, which also holds a door's swing, the leeway, and other levels of detail. */
  reach: number[];
}

const noBox = () => [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];

function extend(box: number[], other: ArrayLike<number>): void {
  for (let side = 0; side < 6; side++) box[side] = (side < 3 ? Math.min : Math.max)(box[side], other[side]);
}

function claimOf(file: Contents, objects: number[]): Claim {
  const claim = {
    objects,
    name: file.names[objects[0]].replace(/~\d+$/, ""),
    source: file.nodes[objects[0]] ?? null,
    leeway: Infinity,
    reach: noBox(),
    bounds: noBox(),
    triangles: 0,
    area: 0,
    opaqueArea: 0,
    centroid: [0, 0, 0],
    twoSidedArea: 0,
  };
  for (const object of objects) {
    const motion = file.motions.get(object);
    const box = file.boxes.subarray(6 * object, 6 * object + 6);
    extend(claim.reach, box);
    extend(claim.bounds, motion?.bounds ?? box);
    const figure = (index: number) => file.surfaces?.[6 * object + index] ?? NaN;
    claim.leeway = Math.min(claim.leeway, Math.max(motion?.distance ?? 0, 0));
    claim.triangles += file.triangles[object];
    claim.area += figure(0);
    claim.opaqueArea += figure(1);
    claim.twoSidedArea += figure(2);
    for (let axis = 0; axis < 3; axis++) claim.centroid[axis] += figure(1) * figure(3 + axis);
  }
  claim.centroid = claim.centroid.map((weighted) => weighted / claim.opaqueArea);
  return claim;
}

export function claimsOf(file: Contents): Claim[] {
  const groups = new Map<string | number, number[]>();
  file.triangles.forEach((triangles, object) => {
    const source = file.nodes.at(object);
    if (triangles > 0) addTo(groups, source ? `${source.file} ${source.node} ${source.instance}` : object, object);
  });
  return [...groups.values()].map((objects) => claimOf(file, objects));
}

/** How far the middle of the box, and the centroids, are along a direction that few things line up across. */
function placesOf(bounds: number[], ...centroids: number[][]): number[] {
  const middle = [0, 1, 2].map((axis) => (bounds[axis] + bounds[axis + 3]) / 2);
  return [middle, ...centroids].map(([x, y, z]) => 0.42 * x + 0.24 * y + 0.3346 * z).filter(Number.isFinite);
}

/** Finds the pieces that may be at the same place as something baked. */
function placeFinder<P extends Piece>(pieces: P[], gap: number): (claim: Claim) => P[] {
  const sorted = pieces
    .flatMap((piece) => {
      const { bounds, surfaces } = piece.measure;
      return placesOf(bounds, centroidOf(opaqueOf(surfaces))).map((at) => ({ piece, at }));
    })
    .sort((a, b) => a.at - b.at);
  const places = sorted.map(({ at }) => at);
  const rounding = pieces.reduce((most, { measure }) => Math.max(most, measure.rounding), 0);
  return ({ bounds, centroid }) => {
    const tolerance = toleranceOf(bounds, gap) + rounding;
    const near = placesOf(bounds, centroid).flatMap((at) =>
      sorted.slice(countBelow(places, at - tolerance), countBelow(places, at + tolerance)),
    );
    return [...new Set(near.map(({ piece }) => piece))];
  };
}

/** The claim of each piece that has one. A piece that does not fit the claim that names it may do so later. */
export function match<P extends Piece>(claims: Claim[], pieces: P[], gap: number): Map<P, Claim> {
  const byKey = new Map<string, P[]>();
  for (const piece of pieces) {
    if (piece.id !== "") addTo(byKey, `id ${piece.instance ?? 0} ${piece.id}`, piece);
    if (piece.node !== null) addTo(byKey, `node ${piece.instance ?? 0} ${piece.node}`, piece);
    addTo(byKey, `name ${piece.instance ?? 0} ${piece.name}`, piece);
  }
  const matched = new Map<P, Claim>();
  const keyed = ({ source }: Claim, kind: string, key: string | number | undefined) =>
    byKey.get(`${kind} ${source?.instance ?? 0} ${key ?? ""}`) ?? [];
  const proposed = (claim: Claim) => [
    ...keyed(claim, "id", claim.source?.id),
    ...keyed(claim, "node", claim.source?.node),
  ];
  const isFree = (piece: P) => !matched.has(piece);
  const fitting = (claim: Claim, some: P[]) =>
    some.filter((piece) => isFree(piece) && rolesOf(piece.measure, claim, gap));
  /** Gives each claim its piece, and returns the claims that get none. */
  const settle = (open: Claim[], choose: (claim: Claim) => P | undefined) =>
    open.filter((claim) => {
      const piece = choose(claim);
      if (piece !== undefined) matched.set(piece, claim);
      return piece === undefined;
    });

  let open = settle(claims, (claim) => fitting(claim, proposed(claim)).at(0));
  // With no key, or after an edit has shifted the indices, the geometry decides alone. A name only breaks a tie.
  const piecesAt = placeFinder(open.length > 0 ? pieces.filter(isFree) : [], gap);
  open = settle(open, (claim) => {
    const found = fitting(claim, piecesAt(claim));
    return found.length === 1 ? found[0] : found.find((piece) => piece.name === claim.name);
  });
  open = settle(open, (claim) =>
    [...keyed(claim, "id", claim.source?.id), ...keyed(claim, "name", claim.name)].find(isFree),
  );
  // Each of the files that were baked together has a node of any index, so one of them must not take another's.
  if (claims.every(({ source }) => !source?.file)) settle(open, (claim) => proposed(claim).find(isFree));
  return matched;
}
