import { createServer } from "node:http";
import { listen } from "../../toolchain/port.ts";

/**
 * A loopback proxy in front of a test's own node. `behave(call, forward)` decides each call: it returns the JSON-RPC
 * reply, `{ status }` for an HTTP error, or "drop" to hang up.
 */
export async function startProxy(target, behave = (_call, forward) => forward()) {
  const calls = [];
  const proxy = { calls, bytes: 0, behave };
  const server = createServer(async (request, response) => {
    const chunks = [];
    for await (const chunk of request) chunks.push(chunk);
    const body = Buffer.concat(chunks).toString();
    const call = { ...JSON.parse(body), length: body.length };
    calls.push(call);
    const headers = { "content-type": "application/json" };
    const forward = async () => (await fetch(target, { method: "POST", body, headers })).json();
    const reply = await Promise.resolve(proxy.behave(call, forward)).catch(() => "drop");
    if (reply === "drop") return void response.destroy();
    const text = reply.status ? "" : JSON.stringify({ jsonrpc: "2.0", id: call.id, ...reply });
    proxy.bytes += text.length;
    response.writeHead(reply.status ?? 200, { ...headers, ...reply.headers }).end(text);
  });
  proxy.url = await listen(server, 0, "");
  proxy.close = () => server.close().closeAllConnections();
  return proxy;
}

/** A bad connection: it loses every 7th reply, limits every 11th call, and caps what goes either way. */
export function badConnection({ maxReply = 6000, maxRequest = 12_000 } = {}) {
  const seen = { dropped: 0, limited: 0, capped: 0, lostSends: 0 };
  let count = 0;
  const sent = new Set();
  const behave = async (call, forward) => {
    count++;
    if (count % 11 === 0) return (seen.limited++, { status: 429 });
    if (call.length > maxRequest) return (seen.capped++, { status: 413 });
    const reply = await forward();
    if (call.method === "eth_sendRawTransaction" && !sent.has(call.params[0])) {
      sent.add(call.params[0]);
      return (seen.lostSends++, "drop");
    }
    if (count % 7 === 0) return (seen.dropped++, "drop");
    if (call.method !== "eth_call" || JSON.stringify(reply).length <= maxReply) return reply;
    seen.capped++;
    return { error: { code: -32000, message: seen.capped % 2 ? "response size exceeded" : "out of gas" } };
  };
  return { behave, seen };
}
