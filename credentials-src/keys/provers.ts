import type { CircuitProver, ProverOptions } from "../../prover/index.ts";
import type { Cache } from "../core/cache.ts";
import type { JobOptions } from "../core/progress.ts";
import { readBundleFile, type Bundle } from "./bundle.ts";
import type { ManifestKeys } from "./manifest.ts";

export interface ProversOptions {
  /** Starts a prover. A page passes one that starts it in a worker. */
  start?: (files: { zkey: Uint8Array; wasm: Uint8Array }) => Promise<CircuitProver>;
}

/** Provers that stay ready between presentations, one per circuit, each started when it is first needed. */
export interface Provers {
  get(bundle: Bundle, circuit: ManifestKeys, options?: JobOptions & { cache?: Cache }): Promise<CircuitProver>;
  /** Stops every prover, and so drops all that they kept of the holder's secrets. Call it on lock. */
  close(): Promise<void>;
}

/**
 * Provers that stay ready between presentations, which makes each proof after the first several times faster.
 *
 * @example
 * const provers = createProvers();
 * const presentation = await present(connection, identity, request, { provers });
 * await provers.close();
 */
export function createProvers({ start = startHere }: ProversOptions = {}): Provers {
  const started = new Map<string, Promise<CircuitProver>>();
  return {
    async get(bundle, { files }, options) {
      const id = files.provingKey.sha256;
      // A start that failed, or that another caller cancelled, is tried again.
      while (started.has(id)) {
        const running = await started.get(id)?.catch(() => undefined);
        if (running) return running;
      }
      const load = async (): Promise<CircuitProver> => {
        const wasm = await readBundleFile(bundle, files.witnessProgram, options);
        return start({ wasm, zkey: await readBundleFile(bundle, files.provingKey, options) });
      };
      const starting: Promise<CircuitProver> = load().catch((error: unknown) => {
        if (started.get(id) === starting) started.delete(id);
        throw error;
      });
      started.set(id, starting);
      return starting;
    },
    async close() {
      const provers = [...started.values()];
      started.clear();
      await Promise.allSettled(provers.map(async (prover) => (await prover).close()));
    },
  };
}

/** Provers for one presentation, which is too few proofs for their tables to pay off. */
export function singleUseProvers(): Provers {
  return createProvers({ start: (files) => startHere(files, { tables: "never" }) });
}

async function startHere(
  files: { zkey: Uint8Array; wasm: Uint8Array },
  options?: ProverOptions,
): Promise<CircuitProver> {
  const { createCircuitProver } = await import("../../prover/index.ts");
  return createCircuitProver(files, options);
}
