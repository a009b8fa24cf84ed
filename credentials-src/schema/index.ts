/** Schemas, and the values and times that claims hold. */
export { doubtAbout } from "./doubt.ts";
export { CLAIM_TYPES, MAX_CLAIMS, parseSchema, type Claim, type ClaimType, type Schema } from "./schema.ts";
export { asLastDay, dateAt, dateToDays, DAY, deviceTimeZone, parseExpiry, timeZoneOf } from "./time.ts";
export { parseAddress, type Claims, type Value } from "./value.ts";
