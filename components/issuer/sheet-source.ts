import type { Address } from "viem";
import { KEY_JOINER } from "../../credentials-src/registry/index.ts";
import type { TableOptions } from "../../credentials-src/table/index.ts";
import { preference, type Preference } from "../site/preferences.ts";
import { createStore } from "../site/store.ts";

/** A file, and the issuer's answers to what it leaves open. */
export interface Source {
  file: File;
  options: TableOptions;
  /** The title of the key column. With null the file is no roster, and with none the page proposes one. */
  key?: string | null;
  /** By a row's key, whether it is the person whom its question shows. */
  answers?: ReadonlyMap<string, "same" | "new">;
  includeRevoked?: boolean;
  revokeMissing?: boolean;
  /** For how many seconds new links last. */
  validFor?: number;
}

/** The file that a registry was just created from, for that registry's page to go on with. */
export const firstSheet = createStore<{ registry: Address; source: Source } | undefined>(undefined);

interface RosterMemory {
  key: string;
  columns: Record<string, string | null>;
  sheet?: TableOptions["sheet"];
}

/** The titles and sheets that a registry's roster was last read by. It holds none of the file's values. */
export function rosterMemory(registry: Address): Preference<RosterMemory> {
  return preference(`roster/${registry}`);
}

/** A key's columns, among a file's titles. */
export function keyTitles(key: string | null | undefined, titles: string[]): string[] {
  if (!key) return [];
  return titles.includes(key) ? [key] : key.split(KEY_JOINER);
}
