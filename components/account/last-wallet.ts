import { preference } from "../site/preferences.ts";

/** The id of the wagmi connector to go on with after a reload. */
export const lastWallet = preference<string>("wallet");

let hasTried = false;

export function resumeLastWallet(): void {
  const id = hasTried ? undefined : lastWallet.get();
  hasTried = true;
  // A wallet that cannot be resumed is simply offered again.
  if (id) import("./wallets.ts").then(({ resumeWallet }) => resumeWallet(id)).catch(() => undefined);
}
