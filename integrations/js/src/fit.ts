// Compares a mesh with what the file says of a baked object. Only geometry decides whether they fit.

/** The faces of a mesh that have one material. */
export interface Surface {
  area: number;
  /** Its centroid times its area. */
  moment: number[];
  /** Of the baked material, as far as is known. They choose among the surfaces that the baker may have let hide. */
  isSeeThrough: boolean;
  isTwoSided: boolean;
}

/** A mesh's triangles, in the level's coordinates. */
export interface Measure {
  bounds: number[];
  triangles: number;
  /** False if a draw range leaves some of its triangles out. */
  isWhole: boolean;
  /** How far a rounded rotation may have taken a vertex from where the baker put it. */
  rounding: number;
  surfaces: Surface[];
}

/** Some baked triangles, as OBJS, MOVE and SURF describe them. With no SURF the areas are NaN, which equals nothing. */
export interface Figures {
  bounds: number[];
  triangles: number;
  area: number;
  /** The area that hides, its centroid, and the part of it that hides from behind too. */
  opaqueArea: number;
  centroid: number[];
  twoSidedArea: number;
}

/** What the bake took a surface to do, as bits. */
export const HIDES = 1;
export const HIDES_FROM_BEHIND = 2;
export const SEEN_FROM_BEHIND = 4;

/** With more surfaces than this, their subsets are not searched. */
const MOST_SEARCHED = 10;

const diagonalOf = (box: number[]) => Math.hypot(box[3] - box[0], box[4] - box[1], box[5] - box[2]);
const areaOf = (surfaces: Surface[]) => surfaces.reduce((sum, { area }) => sum + area, 0);

export const opaqueOf = (surfaces: Surface[]): Surface[] => surfaces.filter(({ isSeeThrough }) => !isSeeThrough);

export function centroidOf(surfaces: Surface[]): number[] {
  const area = areaOf(surfaces);
  return [0, 1, 2].map((axis) => surfaces.reduce((sum, { moment }) => sum + moment[axis], 0) / area);
}

/** How far a vertex may be from where it was baked: the bake's gap, or the rounding of 16-bit meshes and of floats. */
export function toleranceOf(box: number[], gap: number): number {
  return Math.max(gap, 2e-5 * diagonalOf(box), 5e-7 * Math.max(...box.map(Math.abs)));
}

/** The sets of surfaces that the baker may have let hide, the likeliest first. */
function* choicesAmong(surfaces: Surface[]): Generator<Surface[]> {
  yield opaqueOf(surfaces);
  yield surfaces;
  if (surfaces.length > MOST_SEARCHED) return;
  for (let bits = 2 ** surfaces.length - 2; bits > 0; bits--) yield surfaces.filter((_, i) => (bits >> i) % 2 === 1);
}

/** The surfaces that must stay opaque, or null if `found` is not what was baked. */
function hidingAmong(found: Measure, baked: Figures, tolerance: number, areaTolerance: number): Surface[] | null {
  const isNear = (a: number[], b: number[]) => a.every((value, i) => Math.abs(value - b[i]) <= tolerance);
  const surplus = areaOf(found.surfaces) - baked.area;
  if (surplus > areaTolerance || (!found.isWhole && found.triangles !== baked.triangles)) return null;
  if (baked.opaqueArea > areaTolerance) {
    // The baked box may also hold a door's swing, or coarser levels of detail.
    const isWithin = found.bounds.every((value, i) => (i < 3 ? -1 : 1) * (value - baked.bounds[i]) <= tolerance);
    let isElsewhere = false;
    for (const choice of choicesAmong(found.surfaces)) {
      if (Math.abs(areaOf(choice) - baked.opaqueArea) > areaTolerance) continue;
      if (isWithin && isNear(centroidOf(choice), baked.centroid)) return choice;
      isElsewhere = true;
    }
    if (isElsewhere) return null;
  }
  if (!isNear(found.bounds, baked.bounds) || found.triangles !== baked.triangles || surplus < -areaTolerance)
    return null;
  if (baked.opaqueArea === 0) return [];
  // The baker let some faces of a material hide and not others, or the file does not say.
  const opaque = opaqueOf(found.surfaces);
  return (opaque.length === 0 && baked.opaqueArea > 0) || areaOf(opaque) < baked.opaqueArea - areaTolerance
    ? found.surfaces
    : opaque;
}

/** The role of each surface, if `found` is seen only where `baked` was and can hide all that it did. */
export function rolesOf(found: Measure, baked: Figures, gap: number): number[] | null {
  const tolerance = toleranceOf(baked.bounds, gap) + found.rounding;
  const areaTolerance = 1e-4 * baked.area + 2 * tolerance * diagonalOf(baked.bounds);
  const hiding = hidingAmong(found, baked, tolerance, areaTolerance);
  if (hiding === null) return null;
  // Whatever is not sure of a side errs both ways: it must hide from behind, and may not show there.
  const surplus = areaOf(hiding.filter(({ isTwoSided }) => isTwoSided)) - baked.twoSidedArea;
  const areAllTwoSided = baked.twoSidedArea >= baked.opaqueArea;
  return found.surfaces.map((surface) => {
    if (Number.isNaN(surplus)) return SEEN_FROM_BEHIND | (hiding.includes(surface) ? HIDES : 0);
    if (!hiding.includes(surface)) return surface.isTwoSided ? SEEN_FROM_BEHIND : 0;
    if (baked.twoSidedArea === 0) return HIDES;
    const isSeen = areAllTwoSided || (surface.isTwoSided && surplus <= areaTolerance);
    const isNeeded = surface.isTwoSided || surplus < -areaTolerance;
    return HIDES | (isNeeded ? HIDES_FROM_BEHIND : 0) | (isSeen ? SEEN_FROM_BEHIND : 0);
  });
}
