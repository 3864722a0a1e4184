export { BakedLevel } from "./level.js";
export type { ObjectNode } from "./contents.js";
export type { Cursor } from "./cursor.js";
export { hides, type Box, type ClipDepth, type Point } from "./shapes.js";
export { PvsError } from "./bytes.js";
