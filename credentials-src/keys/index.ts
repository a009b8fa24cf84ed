/** Bundles of proving and verification keys, and the provers that use them. */
export { bundleFromUrl, readBundleFile, unpackChecked, type Bundle } from "./bundle.ts";
export {
  allKeys,
  parseManifest,
  PROOF_SYSTEMS,
  REDEEM_CIRCUIT,
  sizeShape,
  type BundleFile,
  type CircuitSize,
  type Manifest,
  type ManifestKeys,
  type ProofSystem,
} from "./manifest.ts";
export { createProvers, type Provers } from "./provers.ts";
