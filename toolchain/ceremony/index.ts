/** What `zkcred ceremony` loads once it runs. */
export { hashManifest } from "../keys/bundle.ts";
export { readConfig } from "../keys/config.ts";
export { describeBundle, describeSpec, DEVELOPMENT_WARNING, summarizeBundle } from "../keys/describe.ts";
export { isFolder, writeFile } from "../files.ts";
export { makeLocalPtau } from "../keys/local-ptau.ts";
export { isLocalPhase1, loadPtau } from "../keys/ptau.ts";
export { isSize } from "../keys/specs.ts";
export { applyBeacon, contribute } from "./contribute.ts";
export { readEntropy } from "./entropy.ts";
export { readCeremony, requireNewFile, writeCeremony } from "./file.ts";
export { finishCeremony } from "./finish.ts";
export { describeRounds } from "./rounds.ts";
export { startCeremony } from "./start.ts";
export { verifyBundle, verifyCeremony } from "./verify.ts";
