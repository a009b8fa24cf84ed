/** Enrolment by e-mail: a DKIM-signed mail becomes a credential. */
export * from "./public.ts";
export { codeOf, EMAIL_SIGNALS, emailInput } from "./circuit-input.ts";
export { describeKey, normalizeSelector, parseDomain, parseSelector } from "./dkim-key.ts";
export { emailKeysOf } from "./enroller.ts";
export { MAIL_HEAD_BYTES } from "./mail-file.ts";
export { DEFAULT_LIFETIME_DAYS } from "./owner.ts";
export { readSignedHeaders } from "./signed-headers.ts";
export { readSample } from "./signed-mail.ts";
