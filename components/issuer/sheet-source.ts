import type { Address } from "viem";
import type { TableOptions } from "../../credentials-src/table/index.ts";
import { preference, type Preference } from "../site/preferences.ts";
import { createStore } from "../site/store.ts";

/** A file, and the issuer's answers to what it leaves open. */
export interface Source {
  file: File;
  options: TableOptions;
  /** The title of the key column. With null the file is no roster, and with none the page proposes one. */
  key?: string | null;
  includeRevoked?: boolean;
  revokeMissing?: boolean;
  /** For how many seconds new links last. */
  validFor?: number;
}

/** The file that a registry was just created from, for that registry's page to go on with. */
export const firstSheet = createStore<{ registry: Address; source: Source } | undefined>(undefined);

/** The titles that a registry's roster was last read by. It holds none of the file's values. */
export function rosterMemory(registry: Address): Preference<{ key: string; columns: Record<string, string> }> {
  return preference(`roster/${registry}`);
}
