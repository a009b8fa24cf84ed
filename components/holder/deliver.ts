import { UnsatisfiedError } from "../../credentials-src/core/index.ts";
import { packShortAnswer } from "../../credentials-src/presentation/index.ts";
import type { Session } from "../account/session.ts";
import type { Job } from "../ui/use-task.ts";
import type { Receipt, Website } from "./website.ts";
import { makePresentation, type Made } from "./make-presentation.ts";

const RETRIES = 2;

/** Sends an answer to its website, and proves it afresh if a revocation got there first. */
export async function deliver(
  session: Session,
  website: Website,
  made: Made,
  job: Job,
): Promise<Exclude<Receipt, "stale">> {
  for (let { presentation } = made, retries = RETRIES; ; retries--) {
    const receipt = await website.send({ presentation, line: packShortAnswer(presentation) });
    if (receipt !== "stale") return receipt;
    if (retries === 0)
      throw new UnsatisfiedError(
        "stale",
        "The site did not accept your answer: the issuer is revoking credentials right now. Try again in a moment.",
      );
    presentation = await makePresentation(session, made.agreement, job);
  }
}
