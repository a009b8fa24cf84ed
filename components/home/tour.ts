/** The guided tour of a local chain. The pages do their usual work, and only say here when a step is done. */
import { DEMO_HOLDER, DEMO_ISSUER, leaveDemo, switchToDemo, type DemoAccount } from "../account/demo.ts";
import type { QueryDraft } from "../claims/query-draft.ts";
import type { CredentialDraft } from "../issuer/credential-draft.ts";
import { go } from "../site/routes.ts";
import { site } from "../site/site.ts";
import { createStore } from "../site/store.ts";

export const STEPS = ["issue", "ask", "prove", "verify"] as const;

export type Step = (typeof STEPS)[number];

interface Tour {
  step: Step;
  isDone: boolean;
  /** What the step made, for the next one to open. */
  fragment?: string;
}

export const tourStore = createStore<Tour | undefined>(undefined);

export const TOUR_CREDENTIAL: CredentialDraft = {
  holder: DEMO_HOLDER.address,
  values: new Map(
    Object.entries({ studentId: "000420", fullName: "Zoë Example", born: "2003-04-25", credits: "210", country: "DE" }),
  ),
  expires: "",
};

export const TOUR_QUERY: QueryDraft = {
  reveal: ["country"],
  conditions: [{ claim: "born", op: "age", value: "18", max: "" }],
};

export function isAtStep(step: Step): boolean {
  return tourStore.get()?.step === step;
}

export function finishStep(step: Step, fragment?: string): void {
  if (isAtStep(step)) tourStore.set({ step, isDone: true, fragment });
}

/** Takes on the step's role and opens its page. */
export async function beginStep(step: Step): Promise<void> {
  const registry = site().samples?.registry ?? "";
  const fragment = tourStore.get()?.fragment;
  if (step === "issue") await unlockDemo(DEMO_ISSUER);
  else if (step === "prove") await unlockDemo(DEMO_HOLDER);
  else leaveDemo();
  tourStore.set({ step, isDone: false });
  if (step === "issue") await go({ path: "/registry/", query: { address: registry } });
  else if (step === "ask") await go({ path: "/verifier/", query: { registry } });
  else await go({ path: step === "prove" ? "/present/" : "/check/", fragment });
}

async function unlockDemo(demo: DemoAccount): Promise<void> {
  const { unlockBySignature } = await import("../account/keys.ts");
  await unlockBySignature(switchToDemo(demo));
}
