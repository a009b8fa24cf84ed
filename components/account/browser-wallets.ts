/** Finding the browser's wallets, apart from connecting to one, which brings wagmi. */
import { createStore as watchAnnouncements } from "mipd";
import { createStore } from "../site/store.ts";

/** `id` is that of the wallet's connector in wagmi. */
export interface BrowserWallet {
  id: string;
  name: string;
  icon?: string;
}

export const INJECTED = { id: "injected", name: "Browser wallet" };

const announcements = watchAnnouncements();

/** The wallets that announce themselves by EIP-6963 or, failing any, the one at `window.ethereum`. */
export const browserWallets = createStore(findWallets());

announcements.subscribe(() => browserWallets.set(findWallets()));

function findWallets(): BrowserWallet[] {
  const announced = new Map(announcements.getProviders().map(({ info }) => [info.rdns, { ...info, id: info.rdns }]));
  return announced.size > 0 || !("ethereum" in window) ? [...announced.values()] : [INJECTED];
}
