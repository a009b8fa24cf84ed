import { InputError } from "../../credentials-src/core/index.ts";
import type { Manifest } from "../../credentials-src/keys/index.ts";
import { hasBundle, requireReleaseName, writeBundle } from "../keys/bundle.ts";
import { requireKeyFits } from "../keys/key-match.ts";
import type { Ptau } from "../keys/ptau.ts";
import type { Ceremony } from "./file.ts";
import type { Round } from "./rounds.ts";
import { verifyCeremony, type VerifyOptions } from "./verify.ts";

export interface FinishOptions extends VerifyOptions {
  folder: string;
  release: string;
  /** Replaces a bundle that is already in the folder. */
  force?: boolean;
}

/** Verifies a ceremony, makes a proof with each key, and only then writes the bundle. */
export async function finishCeremony(
  ceremony: Ceremony,
  ptau: Ptau,
  options: FinishOptions,
): Promise<{ manifest: Manifest; rounds: Round[] }> {
  const { folder, release, force } = options;
  requireReleaseName(release);
  if (hasBundle(folder) && !force) {
    throw new InputError("release-exists", `${folder} already holds a bundle. Choose another folder, or pass --force.`);
  }
  const { keyed, rounds } = await verifyCeremony(ceremony, ptau, options);
  for (const { circuit, key } of keyed) await requireKeyFits(circuit, key);
  return { manifest: await writeBundle(folder, release, keyed), rounds };
}
