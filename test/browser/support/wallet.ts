import { secp256k1 } from "@noble/curves/secp256k1.js";
import { bytesToHex, createWalletClient, hashMessage, hexToBytes, http, numberToHex } from "viem";

/**
 * A wallet extension: announced by EIP-6963 in the page, with its keys out here.
 * The test steers it through `refuses`, `isUnstable`, `reaches`, `switchAccount` and `switchChain`.
 */
export async function injectWallet(context, rpcUrl, firstPerson, { chainId = 31337 } = {}) {
  let person = firstPerson;
  let isAllowed = false;
  const emit = (event, value) =>
    Promise.all(context.pages().map((page) => page.evaluate((args) => window.testWalletEmit(...args), [event, value])));

  const wallet = {
    /** Says for each request whether its user declines it. */
    refuses: () => false,
    /** Signs with a fresh nonce each time, as some hardware and MPC wallets do. */
    isUnstable: false,
    /** If set, it lacks the site's chain, and adds it only with a node for which this holds. */
    reaches: undefined,
    signatures: 0,
    transactions: [],
    switchAccount(next) {
      person = next;
      return emit("accountsChanged", [next.address]);
    },
    switchChain(next) {
      chainId = next;
      return emit("chainChanged", numberToHex(next));
    },
  };

  function sign(raw) {
    wallet.signatures++;
    if (!wallet.isUnstable) return person.wallet.signMessage({ message: { raw } });
    const options = { prehash: false, extraEntropy: true, format: "recovered" };
    const [recovery, ...rest] = secp256k1.sign(hexToBytes(hashMessage({ raw })), hexToBytes(person.key), options);
    return bytesToHex(Uint8Array.of(...rest, 27 + recovery));
  }

  function send({ to, data, gas }) {
    wallet.transactions.push({ to, data });
    const client = createWalletClient({ account: person.wallet, transport: http(rpcUrl) });
    return client.sendTransaction({ to, data, gas: BigInt(gas), chain: null });
  }

  const methods = {
    eth_requestAccounts: () => ((isAllowed = true), [person.address]),
    eth_accounts: () => (isAllowed ? [person.address] : []),
    eth_chainId: () => numberToHex(chainId),
    wallet_switchEthereumChain: (chain) => wallet.switchChain(Number(chain.chainId)).then(() => null),
    wallet_addEthereumChain: (chain) => methods.wallet_switchEthereumChain(chain),
    personal_sign: sign,
    eth_sendTransaction: send,
  };

  await context.exposeFunction("testWalletRequest", async ({ method, params = [] }) => {
    if (!methods[method]) return { error: { code: 4200, message: `${method} is not supported.` } };
    if (await wallet.refuses(method)) return { error: { code: 4001, message: "User rejected the request." } };
    if (wallet.reaches && method === "wallet_switchEthereumChain")
      return { error: { code: 4902, message: "Unrecognized chain." } };
    if (method === "wallet_addEthereumChain" && !wallet.reaches(params[0].rpcUrls[0])) {
      return { error: { code: -32603, message: "Could not fetch chain ID. Is your RPC URL correct?" } };
    }
    return { result: await methods[method](...params) };
  });
  await context.addInitScript(announce);
  return wallet;
}

function announce() {
  const listeners = new Map();
  const listenersOf = (event) => listeners.get(event) ?? listeners.set(event, new Set()).get(event);
  window.testWalletEmit = (event, value) => [...listenersOf(event)].forEach((listener) => listener(value));
  const provider = {
    async request(call) {
      const { result, error } = await window.testWalletRequest(call);
      if (error) throw Object.assign(new Error(error.message), error);
      return result;
    },
    on: (event, listener) => listenersOf(event).add(listener),
    removeListener: (event, listener) => listenersOf(event).delete(listener),
  };
  const icon =
    "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 2 2'><circle cx='1' cy='1' r='1'/></svg>";
  const info = { uuid: "0b5e4a52-7d0c-4c56-9d0e-6a1f3c2b9e71", name: "Test Wallet", icon, rdns: "example.test-wallet" };
  const dispatch = () => dispatchEvent(new CustomEvent("eip6963:announceProvider", { detail: { info, provider } }));
  addEventListener("eip6963:requestProvider", dispatch);
  dispatch();
}
