/** Makes a bundle on one machine: development keys for Groth16, and final ones for PLONK and FFLONK. */
import { InputError } from "../../credentials-src/core/index.ts";
import { allKeys, type Manifest } from "../../credentials-src/keys/index.ts";
import {
  hasBundle,
  type KeyedCircuit,
  readFromFolder,
  readManifest,
  requireReleaseName,
  writeBundle,
} from "./bundle.ts";
import { compileCircuit, type CompiledCircuit, type WorkOptions } from "./compile.ts";
import type { Config } from "./config.ts";
import { sha256 } from "./digest.ts";
import { cachedLocalPtau } from "./local-ptau.ts";
import { loadPtau, type Ptau } from "./ptau.ts";
import { readR1cs, requiredPower } from "./r1cs.ts";
import { addContribution, initialKey, requireRoom } from "./setup.ts";
import { specsOf } from "./specs.ts";
import { parseTranscript } from "./transcript.ts";

export interface BuildOptions extends WorkOptions {
  config: Config;
  folder: string;
  /** A path or a URL. Without it, a local phase 1 is made and kept in `cacheFolder`. */
  ptau?: string;
  ptauHash?: string;
  cacheFolder: string;
  release?: string;
  /** Makes new keys even for circuits that have not changed. */
  force?: boolean;
}

export interface BuildResult {
  manifest: Manifest;
  keyed: KeyedCircuit[];
  /** The names of the circuits whose keys were already there. */
  kept: string[];
}

export async function buildBundle(options: BuildOptions): Promise<BuildResult> {
  const { config, folder, release, force, progress, compile = compileCircuit } = options;
  if (release !== undefined) requireReleaseName(release);
  const former = !force && hasBundle(folder) ? readManifest(folder) : undefined;
  const given = await givenPtau(options);

  const kept: KeyedCircuit[] = [];
  const changed: CompiledCircuit[] = [];
  // A release of format 1 stays as it is, without the circuit for redeeming.
  for (const spec of former?.development === false && former.version === 1 ? config.circuits : specsOf(config)) {
    progress?.(`Compiling ${spec.name}`);
    const circuit = await compile(spec, config.system);
    const found = former && (await findKey(folder, former, circuit));
    if (found) kept.push(found);
    else changed.push(circuit);
  }
  if (former?.development === false && (changed.length > 0 || kept.length < allKeys(former).length)) {
    throw new InputError(
      "release-exists",
      `${folder} holds a release with other circuits, which registries may depend on. Choose another folder, or pass --force.`,
    );
  }

  const keyed = [...kept];
  if (changed.length > 0) {
    const ptau = given ?? (await localPtau(changed, options));
    keyed.push(...(await makeKeys(changed, ptau, options)));
  }
  const formerRelease = changed.length === 0 ? former?.release : undefined;
  const manifest = await writeBundle(folder, release ?? formerRelease ?? "development", keyed);
  return { manifest, keyed, kept: kept.map(({ circuit }) => circuit.spec.name) };
}

async function findKey(
  folder: string,
  manifest: Manifest,
  circuit: CompiledCircuit,
): Promise<KeyedCircuit | undefined> {
  const hash = sha256(circuit.r1cs);
  const entry = allKeys(manifest).find(({ system, r1csHash }) => system === circuit.system && r1csHash === hash);
  if (!entry) return undefined;
  const { powersOfTau } = parseTranscript(await readFromFolder(folder, entry.files.transcript));
  return { circuit, key: await readFromFolder(folder, entry.files.provingKey), powersOfTau };
}

async function givenPtau({ ptau, ptauHash }: BuildOptions): Promise<Ptau | undefined> {
  if (ptau !== undefined) return loadPtau(ptau, { hash: ptauHash, allowLocal: true });
  if (ptauHash !== undefined) throw new InputError("bad-ptau-hash", "--ptau-hash needs a file, given with --ptau.");
  return undefined;
}

function localPtau(circuits: CompiledCircuit[], { config, cacheFolder, progress }: BuildOptions): Promise<Ptau> {
  const power = Math.max(...circuits.map(({ r1cs }) => requiredPower(readR1cs(r1cs), config.system)));
  progress?.(`Preparing a local phase 1 of power ${power} in ${cacheFolder}`);
  return cachedLocalPtau(cacheFolder, power, config.system);
}

async function makeKeys(circuits: CompiledCircuit[], ptau: Ptau, { progress }: WorkOptions): Promise<KeyedCircuit[]> {
  for (const circuit of circuits) requireRoom(circuit, ptau);
  const keyed: KeyedCircuit[] = [];
  for (const circuit of circuits) {
    progress?.(`Making the key of ${circuit.spec.name}`);
    const initial = await initialKey(circuit, ptau);
    const key = circuit.system === "groth16" ? await addContribution(initial, "development") : initial;
    keyed.push({ circuit, key, powersOfTau: ptau.summary });
  }
  return keyed;
}
