import { InputError } from "../../credentials-src/errors.ts";

const WALLETCONNECT_RELAY = "wss://relay.walletconnect.org";
/** Tells the wallet which site is asking, through a hidden frame. */
const WALLETCONNECT_VERIFY = "https://verify.walletconnect.org";

/** The Content-Security-Policy of every page: the site's own files, its node and, if configured, WalletConnect. */
export function contentSecurityPolicy(rpcUrl: string, hasWalletConnect: boolean): string {
  const walletConnect = hasWalletConnect ? [WALLETCONNECT_RELAY, WALLETCONNECT_VERIFY] : [];
  return [
    "default-src 'none'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "worker-src 'self' blob:",
    "style-src 'self'",
    // Wallets announce their icons as data.
    "img-src 'self' data:",
    ["connect-src 'self'", originOf(rpcUrl), ...walletConnect].join(" "),
    ...(hasWalletConnect ? [`frame-src ${WALLETCONNECT_VERIFY}`] : []),
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

function originOf(rpcUrl: string): string {
  const origin = URL.canParse(rpcUrl) ? new URL(rpcUrl).origin : "";
  if (/^https?:\/\/[\w.-]+(:\d+)?$/.test(origin)) return origin;
  throw new InputError(
    "bad-rpc-url",
    "The node's address must be an http:// or https:// URL with a host name or an IPv4 address.",
  );
}
