/** What the button says to its site's handler, and to the holder's app in a popup. */
import type { Hex } from "viem";
import type { AcceptedVerdict } from "../presentation/verdict.ts";

/** How the holder's app is reached: in a window of its own, in this tab, or on another device. */
export type Mode = "popup" | "redirect" | "qr";

/** `state` names one asking. It is no secret: only the session that asked can use it. */
export type Call =
  | { action: "ask"; mode: Mode; returnTo?: string }
  /** `answer` is what the popup sent, or the `vp_token` that a redirect brought. */
  | { action: "answer"; state: string; answer: string }
  | { action: "poll"; state: string }
  | { action: "confirm"; state: string; code: string };

export type Outcome =
  | { status: "verified"; verdict: AcceptedVerdict<Hex> }
  /** The holder declined, closed the app or has no credential that fits. A site is not told which. */
  | { status: "declined" }
  /** `reason` is a verdict's, or `unknown-request`, `wrong-code`, `bad-call` or `unavailable`. */
  | { status: "failed"; reason: string; message: string };

export interface Asked {
  status: "asked";
  state: string;
  /** Opens the holder's app. */
  link: string;
  /** The link as a QR code, unless it is too long for one. */
  qr?: { size: number; path: string };
}

/**
 * `answered` means that another device has answered, and shows the code to confirm with. A device that declines may be
 * anyone's who saw the QR code, so the request then goes on `waiting`.
 */
export type Reply = Outcome | Asked | { status: "waiting" | "answered"; wasDeclined?: true };

/** Takes a button's calls: a handler over HTTP, or `createPageVerifier` in the page itself. */
export type Verifier = (call: Call) => Promise<Reply>;

/** From the app to its opener. Each is posted to the request's origin, so no other page gets it. */
export type FromApp = { type: "zkcred/hello" | "zkcred/declined" } | { type: "zkcred/answer"; answer: string };

/** From the opener to the app. `stale` asks for the same answer, proved afresh. */
export type ToApp = { type: "zkcred/hello" | "zkcred/stale" };
