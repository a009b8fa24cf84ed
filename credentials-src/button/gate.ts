import type { Hex } from "viem";
import type { Connection } from "../chain/connection.ts";
import { InputError, UnsatisfiedError } from "../core/errors.ts";
import { toContractArguments, type ContractPresentation } from "../presentation/presentation.ts";
import { shortAnswerIn } from "../presentation/short.ts";
import { verify } from "../presentation/verify.ts";
import { formatGateCall, readGateFor } from "../request/gate.ts";
import { secureOriginOf } from "../request/origin.ts";
import type { Verifier } from "../website/messages.ts";
import { askInPopup, openPopup } from "./popup.ts";

/**
 * In a gate's own page: asks the holder's app, in a popup, for the presentation that admits `recipient`. It is
 * undefined if the holder declines. Call it in the handler of a click, before anything is awaited.
 *
 * @param options `app` is the address of the holder's app.
 * @example
 * const presentation = await askForGate(connection, gate, { app, recipient });
 * if (presentation) await wallet.writeContract({ address: gate, abi, functionName: "claim", args: [presentation] });
 */
export async function askForGate(
  connection: Connection,
  gate: string,
  { app, ...asked }: { app: string; recipient: string; action?: Hex },
): Promise<ContractPresentation | undefined> {
  if (!secureOriginOf(app)) throw new InputError("bad-origin", "`app` must be an https:// address.");
  const call = { gate, ...asked, origin: location.origin };
  const popup = openPopup();
  if (!popup) throw noPopup("The browser has blocked the window of the holder's app. Allow popups, and try again.");

  let reading: ReturnType<typeof readGateFor> | undefined;
  let presentation: unknown;
  const verifier: Verifier = async (step) => {
    const { request } = await (reading ??= readGateFor(connection, call));
    if (step.action !== "answer") {
      return { status: "asked", state: "", link: `${app.replace(/\/+$/, "")}/present/#${formatGateCall(call)}` };
    }
    presentation = (await shortAnswerIn(step.answer)?.expand(request)) ?? step.answer;
    const verdict = await verify(connection, request, presentation);
    return verdict.valid ? { status: "verified", verdict } : { status: "failed", ...verdict };
  };

  const reply = await askInPopup(popup, verifier);
  if (!reply) throw noPopup("The holder's app was closed, or cut off by this page's Cross-Origin-Opener-Policy.");
  if (reply.status === "failed") throw new UnsatisfiedError(reply.reason as "stale", reply.message);
  return reply.status === "verified" ? (await toContractArguments(connection, presentation))[1] : undefined;
}

function noPopup(message: string): Error {
  return new UnsatisfiedError("no-popup", message);
}
