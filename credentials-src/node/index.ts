/**
 * The parts of the library that need Node's file system.
 *
 * @module zk-credentials-db/node
 */
export { bundleFromFolder, developmentBundle } from "./bundle.ts";
export { fileCache } from "./file-cache.ts";
export { fileStore } from "./file-store.ts";
