import type { Address } from "viem";
import { preference } from "../site/preferences.ts";
import { isLocalChain, site } from "../site/site.ts";
import { accountStore, type Account } from "./account.ts";

export interface DemoAccount {
  name: string;
  role: string;
  address: Address;
}

/** The accounts of `LOCAL_KEYS`, in their order. The holders are the made-up students of the example table. */
export const DEMO_ACCOUNTS: DemoAccount[] = [
  { name: "Demo issuer", role: "a university's registrar", address: "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266" },
  { name: "Zoë", role: "a holder", address: "0x70997970C51812dc3A010C7d01b50e0d17dc79C8" },
  { name: "José", role: "a holder", address: "0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC" },
  { name: "Test O'Person", role: "a holder, born in 2010", address: "0x90F79bf6EB2c4f870365E785982E1f101E93b906" },
  { name: "Spare account", role: "unknown to the issuer", address: "0x15d34AAf54267DB7D7c367839AAf71A00a2C6A65" },
];

export const [DEMO_ISSUER, DEMO_HOLDER, , , DEMO_SPARE] = DEMO_ACCOUNTS;

const chosen = preference<Address>("demo-account", "sessionStorage");

export function switchToDemo(demo: DemoAccount): Account {
  if (!isLocalChain()) throw new Error("The demo accounts' keys are public, so they are for a local chain only.");
  const account: Account = {
    address: demo.address,
    name: demo.name,
    kind: "demo",
    chainId: site().chain.id,
    wallet: async () => (await import("./demo-wallet.ts")).demoWallet(DEMO_ACCOUNTS.indexOf(demo)),
    disconnect: async () => leaveDemo(),
  };
  chosen.set(demo.address);
  accountStore.set(account);
  return account;
}

export function leaveDemo(): void {
  chosen.set(undefined);
  if (accountStore.get()?.kind === "demo") accountStore.set(undefined);
}

/** Goes on with the demo account that this tab had before a reload. */
export function resumeDemo(): void {
  const demo = DEMO_ACCOUNTS.find(({ address }) => address === chosen.get());
  if (demo && isLocalChain()) switchToDemo(demo);
}
