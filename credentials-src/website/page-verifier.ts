import { ChainError } from "../core/errors.ts";
import { createLog } from "./log.ts";
import type { Verifier } from "./messages.ts";
import { failed, Question, type QuestionOptions } from "./question.ts";
import { QuestionStore } from "./question-store.ts";
import type { SessionStore } from "./store.ts";

const PREFIX = "zkcred/2/";

/**
 * Lets `<zkcred-button>` verify in the page, for a site with no server. The verdict is then made in the visitor's own
 * browser, so it can guide an honest visitor but protects nothing. No other device can answer.
 *
 * @example
 * document.querySelector("zkcred-button").verifier = createPageVerifier({ connection, app, credentials });
 */
export function createPageVerifier(options: Omit<QuestionOptions, "once">): Verifier {
  const store = new QuestionStore(browserStore, "page");
  const question = new Question(options, { url: location.origin, store, log: createLog() });
  return async (call) => {
    try {
      const reply = await question.take("page", call);
      return reply.status === "verified" ? { status: reply.status, verdict: reply.verdict } : reply;
    } catch (error) {
      if (error instanceof ChainError) return failed("unavailable", error.message);
      throw error;
    }
  };
}

/** A request has to outlast the page, since a redirect leaves that. */
const browserStore: SessionStore = {
  get: async (key) => read(PREFIX + key),
  delete: async (key) => localStorage.removeItem(PREFIX + key),
  async add(key, value, expires) {
    for (const name of Object.keys(localStorage)) if (name.startsWith(`${PREFIX}page/`)) read(name);
    if (read(PREFIX + key) !== undefined) return false;
    localStorage.setItem(PREFIX + key, JSON.stringify([value, expires]));
    return true;
  },
};

/** Removes an entry that has expired. */
function read(name: string): string | undefined {
  const [value, expires] = JSON.parse(localStorage.getItem(name) ?? "[null, 0]") as [string, number];
  if (expires > Date.now()) return value;
  localStorage.removeItem(name);
  return undefined;
}
