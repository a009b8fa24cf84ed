import { latestBlock, type Connection } from "../../credentials-src/chain/connection.ts";
import { callNode } from "../../credentials-src/chain/failure.ts";
import { readContract } from "../../credentials-src/chain/read.ts";
import { UnsatisfiedError } from "../../credentials-src/errors.ts";
import { registryAbi } from "../../credentials-src/generated/abi.ts";
import { sleep } from "../../credentials-src/pause.ts";
import type { Presentation } from "../../credentials-src/presentation/presentation.ts";
import { reviewRequest } from "../../credentials-src/presentation/review.ts";
import type { PresentationRequest } from "../../credentials-src/request/request.ts";
import type { Session } from "../account/session.ts";
import { orOffline } from "../offline/or-offline.ts";
import { getConnection } from "../site/connection.ts";
import type { Job } from "../ui/use-task.ts";

/** What the holder agreed to. A presentation is made and remade within it, never with another credential. */
export interface Agreement {
  request: PresentationRequest;
  registries: string[];
  indices: number[];
  allowEarlier: boolean;
}

export interface Made {
  presentation: Presentation;
  agreement: Agreement;
}

/** In the Solidity enum `RootStatus`. */
const CURRENT = 2;
const ATTEMPTS = 3;
const WATCH_INTERVAL = 3000;

/** Proves against the registries as they are now, and again if a revocation came in between. */
export async function makePresentation(session: Session, agreement: Agreement, job: Job): Promise<Presentation> {
  const { request, registries, ...choice } = agreement;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const review = await orOffline((connection) =>
      reviewRequest(connection, session.identity, request, { registries, signal: job.signal }),
    );
    // `LinkedRequest` lets a website's request through only together with the way back to that site.
    const presentation = await review.present({ ...choice, ...job, provers: session.provers, allowOrigin: true });
    const { connection } = review.parts[0].registry;
    const mustRemake = !connection.offline && (await isStale(connection, presentation));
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
  } while (
    document.hidden ||
    !(await getConnection()
      .then((connection) => isStale(connection, presentation))
      .catch(() => false))
  );
}

async function isStale(connection: Connection, { request, answers }: Presentation): Promise<boolean> {
  // A node that is behind does not know the root yet, which is no revocation.
  const blockNumber = BigInt((await latestBlock(connection)).number);
  const statuses = await Promise.all(
    request.credentials.map(({ registry }, i) =>
      callNode(
        readContract(connection.client, {
          address: answers[i].registry ?? registry,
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
