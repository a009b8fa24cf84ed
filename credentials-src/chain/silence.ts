/** Noticing a node that takes a call and then says nothing, where a person is waiting and every reply is small. */
import type { Client } from "viem";
import { NodeError } from "./failure.ts";

/** The calls that a node has yet to answer, each with the time at which it was made. */
export interface Unanswered {
  node: string;
  calls: Set<{ since: number }>;
}

/** In milliseconds. The transport itself waits a minute, because a large reply can take that long on a slow line. */
const PATIENCE = 8000;
const TICK = 250;

export const unansweredOf = new WeakMap<Client, Unanswered>();

/** Gives up on work when one of its calls has had no reply for 8 seconds. Waiting out a rate limit does not count. */
export async function unlessSilent<T>(client: Client, work: () => Promise<T>): Promise<T> {
  const [start, unanswered] = [performance.now(), unansweredOf.get(client)];
  if (!unanswered) return work();
  const isOverdue = ({ since }: { since: number }): boolean => since >= start && performance.now() - since > PATIENCE;
  let timer: ReturnType<typeof setInterval> | undefined;
  const silence = new Promise<never>((_, reject) => {
    let wasOverdue = false;
    timer = setInterval(() => {
      // It takes two looks, since a thread that was busy runs its timers before it reads a reply that has come.
      const isNow = [...unanswered.calls].some(isOverdue);
      const message = `${unanswered.node} has not answered for ${PATIENCE / 1000} seconds.`;
      if (isNow && wasOverdue) reject(new NodeError("node-unreachable", message));
      wasOverdue = isNow;
    }, TICK);
  });
  try {
    return await Promise.race([work(), silence]);
  } finally {
    clearInterval(timer);
  }
}
