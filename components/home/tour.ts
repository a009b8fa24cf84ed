/** The guided tour of a local chain. The pages do their usual work, and only say here when a step is done. */
import { SAMPLE_ROSTER_FILE } from "../../credentials-src/site-config.ts";
import { DEMO_ISSUER, leaveDemo, switchToDemo, type DemoAccount } from "../account/demo.ts";
import type { QueryDraft } from "../claims/query-draft.ts";
import { go } from "../site/routes.ts";
import { BASE } from "../site/site.ts";
import { createStore } from "../site/store.ts";

export const STEPS = ["invite", "redeem", "ask", "prove", "verify"] as const;

export type Step = (typeof STEPS)[number];

interface Tour {
  step: Step;
  isDone: boolean;
  /** What the step made, for the next one to open. */
  fragment?: string;
  /** The registry that the first step created. */
  registry?: string;
}

const PATHS = {
  invite: "/issuer/",
  redeem: "/redeem/",
  ask: "/verifier/",
  prove: "/present/",
  verify: "/check/",
} as const;

export const tourStore = createStore<Tour | undefined>(undefined);

export const TOUR_QUERY: QueryDraft = {
  reveal: ["Level"],
  conditions: [{ claim: "Date of birth", op: "age", value: "18", max: "" }],
};

export async function tourSheet(): Promise<File> {
  return new File([await (await fetch(`${BASE}/${SAMPLE_ROSTER_FILE}`)).blob()], SAMPLE_ROSTER_FILE);
}

export function isAtStep(step: Step): boolean {
  return tourStore.get()?.step === step;
}

export function finishStep(step: Step, fragment?: string, registry = tourStore.get()?.registry): void {
  if (isAtStep(step)) tourStore.set({ step, isDone: true, fragment, registry });
}

/** Takes on the step's role and opens its page. The member's account stays unlocked from the second step on. */
export async function beginStep(step: Step): Promise<void> {
  const { fragment, registry = "" } = tourStore.get() ?? {};
  if (step === "invite") await unlockDemo(DEMO_ISSUER);
  if (step === "redeem") leaveDemo();
  tourStore.set({ step, isDone: false, registry });
  await go(
    step === "ask"
      ? { path: PATHS.ask, query: { registry } }
      : { path: PATHS[step], fragment: step === "invite" ? undefined : fragment },
  );
}

export async function unlockDemo(demo: DemoAccount): Promise<void> {
  const { unlockBySignature } = await import("../account/keys.ts");
  await unlockBySignature(switchToDemo(demo));
}
