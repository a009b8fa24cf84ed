import type { Claims } from "../schema/value.ts";

/** A credential to be issued. */
export interface Row {
  /** A card, or an address that has published one in the directory. */
  holder: string;
  claims: Claims;
  /** A date, through which the credential holds, or a UTC time. With none it never expires. */
  expires?: string | null;
  /** Where the row stands in its file, for error messages. */
  line?: number;
}

/** A credential's plaintext has at most this many bytes of text, over all its claims. */
export const MAX_ROW_TEXT_BYTES = 16_384;
