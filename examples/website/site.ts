/** A made-up club's website. Members sign in under a pseudonym, and the bar's page needs proof of age. */
import type { Connection } from "zk-credentials-db";
import { createHandler, type SessionStore } from "zk-credentials-db/website";
import { barPage, homePage, membersPage, notFoundPage, SCRIPT, STYLE } from "./pages.ts";

export interface SiteOptions {
  connection: Connection;
  /** Where visitors reach this site, and where the holder's app is. */
  origin: string;
  app: string;
  /** The registries whose credentials count, each with the name of its date of birth. */
  accepted: () => Promise<{ registry: string; born: string }[]>;
  store?: SessionStore;
}

export interface Site {
  (request: Request): Promise<Response>;
  /** Throws if the node, the keys, a registry or the store is wrong. */
  ready(): Promise<unknown>;
}

export function createSite({ origin, accepted, ...shared }: SiteOptions): Site {
  // The scope gives each member one pseudonym here, which is their account. They have another on every other site.
  const member = createHandler({
    ...shared,
    url: `${origin}/api/member`,
    scope: "sign-in",
    credentials: async () => [{ anyOf: (await accepted()).map(({ registry }) => ({ registry })) }],
  });

  // With no scope, the proof itself does not say who it is from.
  const adult = createHandler({
    ...shared,
    url: `${origin}/api/adult`,
    credentials: async () => [
      {
        anyOf: (await accepted()).map(({ registry, born }) => ({ registry, where: [`${born} at least 18 years old`] })),
      },
    ],
  });

  async function route(request: Request): Promise<Response> {
    switch (new URL(request.url).pathname) {
      case "/api/member":
        return member(request);
      case "/api/adult":
        return adult(request);
      case "/":
        return send("html", homePage());
      case "/members":
        return send("html", membersPage(await member.verdictOf(request)));
      case "/bar":
        return send("html", barPage(await adult.verdictOf(request)));
      case "/style.css":
        return send("css", STYLE);
      case "/sign-out.js":
        return send("javascript", SCRIPT);
      default:
        return send("html", notFoundPage(), 404);
    }
  }
  return Object.assign(route, { ready: () => Promise.all([member.ready(), adult.ready()]) });
}

function send(type: string, body: string, status = 200): Response {
  const headers = {
    "Content-Type": `text/${type}; charset=utf-8`,
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
  };
  return new Response(body, { status, headers });
}
