import * as z from "zod/mini";
import { malformed, readShape } from "../core/document.ts";
import { MAX_CLAIMS } from "../schema/schema.ts";
import { dateAt } from "../schema/time.ts";

/** How a registry presents itself. Its admins can edit it, and it is no part of any proof. Its texts are their own claim. */
export interface Profile {
  title?: string;
  /** What to call each claim, by its name. */
  labels?: Record<string, string>;
  /** Such as `"#1a5fb4"`. */
  colour?: string;
  /** Where the day ends on which a credential expires, such as `"Europe/Berlin"`. */
  timeZone?: string;
}

const textShape = z.string().check(z.trim(), z.minLength(1), z.maxLength(200));
const profileShape = z.object({
  title: z.optional(textShape),
  labels: z.optional(z.record(z.string(), textShape).check(z.refine((all) => Object.keys(all).length <= MAX_CLAIMS))),
  colour: z.optional(z.string()),
  timeZone: z.optional(textShape),
});

export function checkProfile(given: unknown): Profile {
  const profile = readShape("profile", profileShape, given);
  if (!/^#[0-9a-f]{6}$/.test(profile.colour ?? "#000000"))
    throw malformed("profile", `its "colour" must be like #1a5fb4`);
  if (profile.timeZone) dateAt(0, profile.timeZone);
  return profile;
}

export function formatProfile(profile: Profile): string {
  const checked = checkProfile(profile);
  return Object.values(checked).some(Boolean) ? JSON.stringify({ version: 3, ...checked }) : "";
}

/** The contract does not check a profile. One that cannot be read counts as none, so that it spoils nothing else. */
export function readProfile(text: string): Profile {
  try {
    return checkProfile(JSON.parse(text));
  } catch {
    return {};
  }
}
