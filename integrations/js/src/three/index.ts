export { Culler, type CullerOptions } from "./culler.js";
export type { Binding, LoadedGltf } from "./loaded.js";
