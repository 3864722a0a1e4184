export { BakedLevel } from "./level.js";
export type { ObjectNode } from "./contents.js";
export type { Cursor, DrawList } from "./cursor.js";
export { MeshOrder } from "./mesh_order.js";
export { hides, type Box, type ClipDepth, type Point } from "./shapes.js";
export { PvsError } from "./bytes.js";
