import { lastWallet } from "./last-wallet.ts";

let hasTried = false;

export function resumeLastWallet(): void {
  const id = hasTried ? undefined : lastWallet.get();
  hasTried = true;
  // A wallet that cannot be resumed is simply offered again.
  if (id) import("./wallets.ts").then(({ resumeWallet }) => resumeWallet(id)).catch(() => undefined);
}
