/**
 * The library. It runs unchanged in Node, in a page and in a worker. docs/library.md is its reference.
 *
 * @module zk-credentials-db
 */
export * from "./verifier.ts";

export type { Relay, Sender } from "./relay/submit.ts";
export type { TransactionOptions, Wallet } from "./chain/wallet.ts";
export { checkDeployment, deploy, type DeployJournal, type DeployOptions } from "./deploy.ts";
export { createProvers, type Provers, type ProversOptions } from "./keys/provers.ts";

export { createBackup, restoreBackup, type Backup } from "./identity/backup.ts";
export { parseCard, type Card } from "./identity/card.ts";
export { publishCard, verifyCard } from "./identity/directory.ts";
export { accountOf, createCard, lock, randomIdentity, unlock } from "./identity/identity.ts";
export type { Identity, UnlockOptions } from "./identity/identity.ts";
export { requirePasskeys } from "./identity/passkey-support.ts";
export { createPasskey, unlockPasskey, type Passkey, type PasskeyOptions } from "./identity/passkey.ts";

export { RowsError } from "./issuer/check-rows.ts";
export type { Credential, RecordProblem } from "./registry/credential.ts";
export { createRegistry, type CreateOptions } from "./registry/factory.ts";
export { findCredentials, type FoundCredentials } from "./registry/held.ts";
export { searchCredentials, type SearchOptions, type SearchResult } from "./registry/search.ts";
export { issue, planIssue, type IssueOptions, type IssuePlan, type IssueResult } from "./issuer/issue.ts";
export { listIssued, type IssuedCredential, type IssuedCredentials } from "./issuer/issued.ts";
export { acceptRegistry, transferRegistry, type TransferOptions } from "./issuer/ownership.ts";
export { addStaff, removeStaff, startNewKey, type StaffResult } from "./issuer/staff.ts";
export { addClaim, addValues, editProfile, type ProfileChanges } from "./issuer/settings.ts";
export { readLogo } from "./registry/logo.ts";
export { upgradeRegistry, type UpgradeOptions, type UpgradeResult } from "./issuer/upgrade/upgrade.ts";
export { reissue, revoke, type Changes, type RevokeResult } from "./issuer/revoke.ts";
export type { CredentialStatus, RosterRow, Row } from "./registry/row.ts";

export type { RowChange } from "./issuer/roster/compare.ts";
export { applyRoster, planRoster } from "./issuer/roster/roster.ts";
export type { RosterCounts, RosterLink, RosterPlan, RosterResult } from "./issuer/roster/plan.ts";
export type { RosterOptions } from "./issuer/roster/round.ts";
export type { InviteOptions } from "./issuer/invitation-batches.ts";
export { renewInvitations, withdrawInvitations } from "./issuer/invitation-changes.ts";
export { reclaimGas, topUpInvitations } from "./issuer/invitation-gas.ts";
export { listInvitations } from "./issuer/invitation-list.ts";
export type { Invitation, InvitationsResult, SpendOptions, SpendResult } from "./issuer/invitation-list.ts";

export { invitationLink } from "./invitation/link.ts";
export { readInvitation, type Offer } from "./invitation/offer.ts";
export { redeem, type RedeemOptions, type Redemption } from "./invitation/redeem.ts";
export type { InvitationStatus } from "./invitation/stored.ts";

export { createUnaskedRequest } from "./request/create.ts";
export type { PresentOptions } from "./presentation/present.ts";
export type { Match, Misfit, Mismatch, ReviewPart } from "./presentation/review-part.ts";
export { present, reviewRequest, type Review, type ReviewOptions } from "./presentation/review.ts";
export { packShortAnswer } from "./presentation/short.ts";
