import { randomBytes } from "@noble/hashes/utils.js";
import { bytesToBigInt, numberToHex, type Hex } from "viem";
import { InputError, UnsatisfiedError } from "../core/errors.ts";
import { provingSecret, type Identity } from "../identity/identity.ts";
import type { Bundle } from "../keys/bundle.ts";
import type { ManifestCircuit } from "../keys/manifest.ts";
import { singleUseProvers, type Provers } from "../keys/provers.ts";
import type { JobOptions } from "../core/progress.ts";
import type { ProvableCredential } from "../registry/held.ts";
import { encodeClaims } from "../registry/leaf.ts";
import type { CompiledRequest } from "../request/compile.ts";
import { formatTime } from "../schema/time.ts";
import { circuitInput, type CircuitInput } from "./circuit-input.ts";
import type { Answer, Presentation } from "./presentation.ts";
import { packProof } from "./proof.ts";
import type { ReviewPart } from "./review-part.ts";

export interface PresentOptions extends JobOptions {
  /** Provers to use and leave running. Without them, each call starts its own and stops them. */
  provers?: Provers;
  /** For each part of the request, the index of the credential to use. The default is the first match. */
  indices?: readonly (number | undefined)[];
  /** Lets a credential that ends before `validUntil` answer with `earlierValidUntil`. */
  allowEarlier?: boolean;
  /** Answers a request that has an `origin`. You then have to deliver the answer to that site, and show it nowhere. */
  allowOrigin?: boolean;
}

export interface Answerer {
  /** Fetches the keys and does most of the proving, while the holder is still reading. Nothing leaves the device. */
  prepare(options: PresentOptions & { provers: Provers }): Promise<void>;
  /** Proves against the registries as they were at the review. Review again if the answer turns out stale. */
  present(options?: PresentOptions): Promise<Presentation>;
}

interface Source extends ReviewPart {
  bundle: Bundle;
  circuit: ManifestCircuit;
  provables: ProvableCredential[];
  root: bigint;
}

interface Reviewed {
  identity: Identity;
  compiled: CompiledRequest;
  sources: Source[];
  validUntil: number;
  earlier: number;
  obstacle: Error | null;
}

/** One proof to be made. */
interface Job {
  source: Source;
  provable: ProvableCredential;
  input: CircuitInput;
}

const toWord = (value: bigint): Hex => numberToHex(value, { size: 32 });

export function answerer(reviewed: Reviewed): Answerer {
  const start = (provers: Provers, { source }: Job, options: JobOptions): ReturnType<Provers["get"]> =>
    provers.get(source.bundle, source.circuit, { ...options, cache: source.registry.connection.cache });

  return {
    async prepare(options) {
      // A prover remembers one witness, so of the parts that share it only the first gains.
      for (const job of (await planJobs(reviewed, { ...options, allowEarlier: true })).toReversed()) {
        await (await start(options.provers, job, options)).prepare(job.input);
      }
    },

    async present(options = {}) {
      const { provers = singleUseProvers(), signal } = options;
      const { request } = reviewed.compiled;
      if (request.origin && !options.allowOrigin) {
        throw new InputError(
          "origin-request",
          `This request is from ${request.origin}. Whoever else gets the answer can use it there as you.`,
        );
      }
      const jobs = await planJobs(reviewed, options);
      const answers: Answer[] = [];
      try {
        for (const [done, job] of jobs.entries()) {
          const { source, provable, input } = job;
          const onProgress = (part: number): void =>
            options.onProgress?.({ step: "prove", done: done + part, total: jobs.length });
          const { proof } = await (await start(provers, job, options)).prove(input, { signal, onProgress });
          const revealed = Object.fromEntries(source.revealed.map((name) => [name, provable.claims[name]]));
          const choice = request.credentials[done].or && { registry: source.registry.address };
          answers.push({
            ...choice,
            root: toWord(input.root),
            revealed,
            proof: packProof(source.circuit.system, proof),
          });
        }
      } finally {
        if (!options.provers) await provers.close();
      }
      const { scope, pseudonym, validUntil } = jobs[0].input;
      return {
        type: "zkcred/presentation",
        version: request.version,
        request,
        scope: toWord(scope),
        pseudonym: toWord(pseudonym),
        validUntil: formatTime(Number(validUntil)),
        answers,
      };
    },
  };
}

async function planJobs(reviewed: Reviewed, { indices = [], allowEarlier }: PresentOptions): Promise<Job[]> {
  const { identity, compiled, sources, obstacle } = reviewed;
  if (obstacle) throw obstacle;
  const provables = sources.map((source, i) => choose(source, indices[i]));
  const endsEarly = provables.find(({ expiry }) => expiry < reviewed.validUntil);
  if (endsEarly && !allowEarlier) {
    throw new UnsatisfiedError(
      "ends-early",
      `Your credential expires (${endsEarly.credential.expires}) before ${formatTime(reviewed.validUntil)}. It can ` +
        `answer until ${formatTime(reviewed.earlier)} instead, which shows the verifier that it ends sooner.`,
    );
  }
  const validUntil = endsEarly ? reviewed.earlier : reviewed.validUntil;
  // Drawn anew for every presentation, so that two answers to one request cannot be linked either.
  const scope = compiled.onChain.scope || bytesToBigInt(randomBytes(31));
  const secret = provingSecret(identity);

  return Promise.all(
    sources.map(async (source, i) => {
      const provable = provables[i];
      const claims = encodeClaims(source.registry.schema, provable.claims);
      const opening = { ...provable, secret, claims, index: provable.credential.index, root: source.root };
      const input = await circuitInput(source.circuit, opening, { ...compiled.parts[i], scope, validUntil });
      return { source, provable, input };
    }),
  );
}

function choose({ matches, provables, registry }: Source, index = matches[0].credential.index): ProvableCredential {
  const match = matches.find(({ credential }) => credential.index === index);
  const provable = provables.find(({ credential }) => credential === match?.credential);
  if (provable) return provable;
  throw new UnsatisfiedError("no-credential", `You have no credential ${index} in ${registry.address} that fits.`);
}
