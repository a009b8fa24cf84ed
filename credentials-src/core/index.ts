/** What every other part uses: errors, documents, links, text that strangers chose, and long jobs. */
export { readBody } from "./body.ts";
export type { Cache } from "./cache.ts";
export { joinLines, malformed, MAX_DOCUMENT_LENGTH, mendFragment, readDocument, type Noun } from "./document.ts";
export type { ErrorCode } from "./error-codes.ts";
export { ChainError, hasErrorCode, InputError, quote, UnsatisfiedError, ZkcredError } from "./errors.ts";
export { packDocument, unpackText } from "./link.ts";
export { sleep } from "./pause.ts";
export type { Progress } from "./progress.ts";
export { drawQr } from "./qr.ts";
export { jsonText, printable, visible } from "./text.ts";
