/** Turns what a door's camera sees into one decision for each code that is held up. */
import { InputError } from "../../credentials-src/core/index.ts";
import { describeError } from "../ui/Problem.tsx";
import { count } from "../ui/text.ts";
import type { Outcome } from "../verifier/check.ts";
import { storeForOneScreen } from "../verifier/replay-store.ts";
import { countAdmission, type OwnRequest } from "../verifier/requests.ts";

export type Decision =
  | { kind: "checking" }
  | { kind: "valid"; number: number; outcome: Outcome }
  | { kind: "rejected" | "unknown"; reason: string };

/** A code that is missing from so many pictures in a row has been taken away, and counts as a new one if it returns. */
const PICTURES_UNTIL_GONE = 8;

const REASONS: Record<string, string | undefined> = {
  "answer-used": "This code has already let someone in.",
  "pseudonym-used": "This person has already been let in.",
  "wrong-request": "This answers another request. They need to scan the code below.",
  stale: "Their code is out of date. It renews itself as soon as their phone is online.",
  expired: "The door has closed, or their credential has ended.",
};

export class Doorkeeper {
  private inView?: { text: string; missed: number };
  /** For telling a guest who held their code up twice from someone with a copy. It is forgotten on reload. */
  private readonly admitted = new Map<string, { number: number; time: number }>();

  constructor(
    private readonly own: OwnRequest,
    private readonly onDecision: (decision: Decision) => void,
  ) {}

  readonly see = async (text: string | undefined): Promise<void> => {
    if (text === undefined) {
      if (this.inView && ++this.inView.missed >= PICTURES_UNTIL_GONE) this.inView = undefined;
      return;
    }
    const isNew = text !== this.inView?.text;
    this.inView = { text, missed: 0 };
    if (isNew) await this.decide(text);
  };

  async decide(text: string): Promise<void> {
    this.onDecision({ kind: "checking" });
    this.onDecision(
      await this.check(text).catch((error: unknown): Decision => {
        if (error instanceof InputError && error.code === "bad-presentation")
          return { kind: "rejected", reason: "This code is not an answer." };
        return { kind: "unknown", reason: `${describeError(error)} Have them take the code away and show it again.` };
      }),
    );
  }

  private async check(text: string): Promise<Decision> {
    const options = { request: this.own.request, onchain: false, store: storeForOneScreen() };
    const outcome = await (await import("../verifier/check.ts")).check(text, options);
    const { reason, message } = outcome.verdict;
    const pseudonym = outcome.presentation?.pseudonym ?? "";
    if (reason === null) {
      const number = await countAdmission(this.own);
      this.admitted.set(pseudonym, { number, time: Date.now() });
      return { kind: "valid", number, outcome };
    }
    const before = reason.endsWith("-used") && this.admitted.get(pseudonym);
    return {
      kind: "rejected",
      reason: (REASONS[reason] ?? message) + (before ? ` That was guest ${before.number}, ${ago(before.time)}.` : ""),
    };
  }
}

function ago(time: number): string {
  const seconds = Math.ceil((Date.now() - time) / 1000);
  return `${seconds < 120 ? count(seconds, "second") : count(Math.floor(seconds / 60), "minute")} ago`;
}
