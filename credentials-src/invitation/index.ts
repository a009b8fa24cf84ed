/** An invitation as its holder meets it: reading a link, and redeeming it. */
export { REDEEM_SIGNALS, redeemInput } from "./circuit-input.ts";
export { readInvitation, type Offer } from "./offer.ts";
export { redeem } from "./redeem.ts";
export type { InvitationStatus } from "./stored.ts";
