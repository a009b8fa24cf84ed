/** What a stale root means for one request and one verifier. */
import { timeAt } from "../chain/connection.ts";
import type { CompiledRequest } from "../request/compile.ts";
import { formatTime } from "../schema/time.ts";
import type { Roots } from "./roots.ts";
import { REJECTIONS, type Circumstances } from "./verdict.ts";

export interface Staleness {
  circumstances: Pick<Circumstances, "staleSince" | "revokedSince">;
  /** Why the answer is refused. With none, it passes. */
  message?: string;
}

/** @param grace In seconds. */
export function judgeStaleness({ parts }: CompiledRequest, { block, findings }: Roots, grace: number): Staleness {
  const stale = findings.filter(({ status }, i) => status === "stale" && parts[i].root === undefined);
  if (stale.length === 0) return { circumstances: {} };
  const ends = stale.flatMap(({ end }) => end ?? []);
  if (ends.length < stale.length)
    return { circumstances: { staleSince: null, revokedSince: null }, message: REJECTIONS.stale };

  const since = Math.min(...ends.map(({ time }) => time));
  const circumstances = {
    staleSince: formatTime(since),
    revokedSince: ends.reduce((sum, { revoked }) => sum + revoked, 0),
  };
  if (circumstances.revokedSince === 0 && timeAt(block) < since + grace) return { circumstances };
  const facts = `It was current until ${circumstances.staleSince}. Revoked since, besides corrections: ${circumstances.revokedSince}.`;
  return { circumstances, message: `${REJECTIONS.stale} ${facts}` };
}
