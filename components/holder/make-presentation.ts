import { latestBlock } from "../../credentials-src/chain/connection.ts";
import { callNode } from "../../credentials-src/chain/failure.ts";
import { readContract } from "../../credentials-src/chain/read.ts";
import { UnsatisfiedError } from "../../credentials-src/errors.ts";
import { registryAbi } from "../../credentials-src/generated/abi.ts";
import { sleep } from "../../credentials-src/pause.ts";
import type { Presentation } from "../../credentials-src/presentation/presentation.ts";
import { reviewRequest } from "../../credentials-src/presentation/review.ts";
import type { PresentationRequest } from "../../credentials-src/request/request.ts";
import type { Session } from "../account/session.ts";
import { getConnection } from "../site/connection.ts";
import type { Job } from "../ui/use-task.ts";

/** What the holder agreed to. A presentation is made and remade within it, never with another credential. */
export interface Agreement {
  request: PresentationRequest;
  indices: number[];
  allowEarlier: boolean;
}

/** In the Solidity enum `RootStatus`. */
const CURRENT = 2;
const ATTEMPTS = 3;
const WATCH_INTERVAL = 3000;

/** Proves against the registries as they are now, and again if a revocation came in between. */
export async function makePresentation(session: Session, agreement: Agreement, job: Job): Promise<Presentation> {
  const { request, ...choice } = agreement;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const review = await reviewRequest(await getConnection(), session.identity, request, { signal: job.signal });
    const presentation = await review.present({ ...choice, ...job, provers: session.provers });
    const mustRemake = await isStale(presentation);
    job.signal.throwIfAborted();
    if (!mustRemake) return presentation;
  }
  throw new UnsatisfiedError("stale", "The issuer is revoking credentials right now. Try again in a moment.");
}

/** Resolves once a verifier would find a presentation stale. A node that does not answer changes nothing. */
export async function untilStale(presentation: Presentation, signal: AbortSignal): Promise<void> {
  do {
    await sleep(WATCH_INTERVAL);
    signal.throwIfAborted();
  } while (document.hidden || !(await isStale(presentation).catch(() => false)));
}

async function isStale({ request, answers }: Presentation): Promise<boolean> {
  const connection = await getConnection();
  // A node that is behind does not know the root yet, which is no revocation.
  const blockNumber = BigInt((await latestBlock(connection)).number);
  const statuses = await Promise.all(
    request.credentials.map(({ registry: address }, i) =>
      callNode(
        readContract(connection.client, {
          address,
          blockNumber,
          abi: registryAbi,
          functionName: "rootStatus",
          args: [BigInt(answers[i].root)],
        }),
      ),
    ),
  );
  return statuses.some(([status]) => status !== CURRENT);
}
