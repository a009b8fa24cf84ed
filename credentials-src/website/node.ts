/** A handler as a listener of Node's `http` server, and so as a route of Express. It needs no package. */
import { MAX_DOCUMENT_LENGTH } from "../core/document.ts";
import { headerOf, type WithHeaders } from "./sessions.ts";

/** As much of an `IncomingMessage` as is needed. `body` is what a parser such as `express.json()` made of the stream. */
export interface NodeRequest extends WithHeaders, AsyncIterable<Uint8Array> {
  method?: string;
  url?: string;
  readableEnded: boolean;
  body?: unknown;
}

/** As much of a `ServerResponse` as is needed. */
export interface NodeResponse {
  statusCode: number;
  setHeader(name: string, value: string): unknown;
  appendHeader(name: string, value: string): unknown;
  end(body: string): unknown;
}

/** All that a handler reads. It takes neither the host nor the scheme from a request, so a proxy needs no setting. */
const HEADERS = ["content-type", "cookie", "origin"];

export function toRequest(incoming: NodeRequest, handlerUrl: string): Request {
  const url = new URL(handlerUrl);
  url.search = /\?.*/.exec(incoming.url ?? "")?.[0] ?? "";
  const headers = HEADERS.map((name): [string, string] => [name, headerOf(incoming, name)]).filter(([, text]) => text);
  // `Request` refuses TRACE, which the handler has to refuse in its own way.
  const method = /^(GET|HEAD|POST|DELETE)$/.exec(incoming.method ?? "")?.[0] ?? "PUT";
  const body = method === "POST" ? bodyOf(incoming) : undefined;
  return new Request(url, { method, headers, body, duplex: "half" } as RequestInit);
}

export async function writeResponse(response: Response, outgoing: NodeResponse): Promise<void> {
  const body = await response.text();
  outgoing.statusCode = response.status;
  // A cookie that the site's own code has set stays.
  for (const [name, value] of response.headers)
    outgoing[name === "set-cookie" ? "appendHeader" : "setHeader"](name, value);
  outgoing.end(body);
}

function bodyOf(incoming: NodeRequest): BodyInit {
  const { readableEnded, body = "" } = incoming;
  if (!readableEnded) return streamOf(incoming[Symbol.asyncIterator]());
  if (typeof body === "string" || body instanceof Uint8Array) return body as BodyInit;
  const isForm = headerOf(incoming, "content-type").startsWith("application/x-www-form-urlencoded");
  const text = isForm ? String(new URLSearchParams(body as Record<string, string>)) : JSON.stringify(body);
  return text.slice(0, MAX_DOCUMENT_LENGTH + 1);
}

function streamOf(chunks: AsyncIterator<Uint8Array>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    async pull(controller) {
      const next = await chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
  });
}
