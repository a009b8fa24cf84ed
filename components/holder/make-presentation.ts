import { sleep, UnsatisfiedError } from "../../credentials-src/core/index.ts";
import { isCurrent, reviewRequest, type Presentation } from "../../credentials-src/presentation/index.ts";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";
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
    const mayStand = connection.offline || (await isCurrent(connection, presentation));
    job.signal.throwIfAborted();
    if (mayStand) return presentation;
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
    (await getConnection()
      .then((connection) => isCurrent(connection, presentation))
      .catch(() => true))
  );
}
