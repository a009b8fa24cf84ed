/** The schema of a registry that enrols by e-mail. It imports no code, so that any page can afford to ask. */
import type { Schema } from "../schema/schema.ts";

export function emailSchema(domain: string): Schema {
  return { version: 1, name: `E-mail at ${domain}`, claims: [{ name: "domain", type: "text" }] };
}

/** Whether a credential from an e-mail fits a registry: its first claim is the domain, and it needs no other. */
export function hasEmailSchema({ schema: { claims } }: { schema: Schema }): boolean {
  return claims.slice(1).every(({ optional }) => optional) && claims[0].name === "domain" && claims[0].type === "text";
}
