/** The ways in which a real node fails one call. Each takes the arguments of a proxy's `behave`, and the node's URL. */
import { numberToHex } from "viem";

const refusal = (code, message) => () => ({ error: { code, message } });

/** Answers as a node that is one block behind the others would. */
async function behind({ method, params = [] }, _forward, rpcUrl) {
  const ask = async (name, ...given) => {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: name, params: given });
    const { result, error } = await (
      await fetch(rpcUrl, { method: "POST", body, headers: { "content-type": "application/json" } })
    ).json();
    return error ? { error } : { result };
  };
  const { result: head } = await ask("eth_blockNumber");
  const before = numberToHex(Number(head) - 1);
  if (method === "eth_blockNumber") return { result: before };
  const at = method === "eth_getBlockByNumber" ? 0 : 1;
  if (params[at] === head) return at === 0 ? { result: null } : refusal(-32000, "header not found")();
  const isAtNewest = ["latest", "pending"].includes(params[at]) || (method === "eth_estimateGas" && !params[at]);
  const reply = await ask(method, ...(isAtNewest ? Object.assign([...params], { [at]: before }) : params));
  return reply.result?.blockNumber === head ? { result: null } : reply;
}

export const FAULTS = {
  "a missing header": refusal(-32000, "header not found"),
  "a lag in words of the node's own": refusal(-32603, "upstream has not caught up"),
  "an index that is being built": refusal(-32000, "transaction indexing is in progress"),
  "pruned state": refusal(-32000, `missing trie node ${"5c".repeat(32)} (path )`),
  "a limit with code -32005": refusal(-32005, "limit exceeded"),
  "HTTP 429": () => ({ status: 429 }),
  "a call that is lost": () => "drop",
  "a reply that is lost": async (_call, forward) => (await forward(), "drop"),
  "a node that is a block behind": behind,
};
