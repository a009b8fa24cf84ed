/** A browser as a handler sees it: calls with a cookie jar. `send` reaches the handler. */
export function newVisitor(send, url) {
  const jar = new Map();
  const headers = () => new Headers({ Cookie: [...jar].map((pair) => pair.join("=")).join("; ") });

  async function request(init, more = {}) {
    const response = await send(new Request(url, { ...init, headers: { ...Object.fromEntries(headers()), ...more } }));
    for (const cookie of response.headers.getSetCookie()) jar.set(...cookie.split(";")[0].split("="));
    return response;
  }

  async function call(body, more) {
    const response = await request(
      { method: "POST", body: JSON.stringify(body) },
      { "Content-Type": "application/json", ...more },
    );
    return { http: response.status, ...(await response.json()) };
  }

  return {
    jar,
    request,
    call,
    ask: (mode, returnTo) => call({ action: "ask", mode, returnTo }),
    answer: ({ state }, answer) => call({ action: "answer", state, answer }),
    get headers() {
      return headers();
    },
  };
}
