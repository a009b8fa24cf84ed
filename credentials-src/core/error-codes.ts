/** The kinds of document whose reader throws `bad-<kind>`. */
type DocumentCode =
  `bad-${"backup" | "call" | "card" | "configuration" | "credential" | "deployment" | "document" | "link" | "mail" | "manifest" | "policy" | "presentation" | "profile" | "query" | "registry" | "request" | "schema"}`;

/** The codes of an `InputError`. */
export type InputErrorCode =
  | DocumentCode
  | "bad-address"
  | "bad-bundle"
  | "bad-condition"
  | "bad-depth"
  | "bad-dkim-key"
  | "bad-domain"
  | "bad-lifetime"
  | "bad-logo"
  | "bad-origin"
  | "bad-poll"
  | "bad-record"
  | "bad-relay-url"
  | "bad-rows"
  | "bad-rpc-url"
  | "bad-site"
  | "bad-store"
  | "bad-table"
  | "bad-value"
  | "damaged-keys"
  | "development-keys"
  | "email-keys-mismatch"
  | "insecure-page"
  | "keys-mismatch"
  | "locked"
  | "mail-algorithm"
  | "mail-altered"
  | "mail-automatic"
  | "mail-old-code"
  | "mail-other-domain"
  | "mail-sender"
  | "mail-too-long"
  | "mail-unpinned-key"
  | "mail-unsigned"
  | "mail-unsigned-field"
  | "mail-wrong-code"
  | "missing-value"
  | "no-card"
  | "no-deployment"
  | "no-host"
  | "no-proving-keys"
  | "no-such-credential"
  | "no-such-invitation"
  | "no-such-staff"
  | "not-a-gate"
  | "not-a-registry"
  | "origin-request"
  | "too-many-conditions"
  | "unknown-claim"
  | "unsupported-proof"
  | "unsupported-version"
  | "weak-passphrase"
  | "wrong-account"
  | "wrong-passphrase";

/** Why a contract rejects a presentation. `vote` throws these as an `UnsatisfiedError`. */
export type ContractRejection =
  | "expired"
  | "invalid-proof"
  | "malformed"
  | "past-deadline"
  | "stale"
  | "unknown-root"
  | "unsupported"
  | "wrong-scope";

/** The codes of an `UnsatisfiedError`. */
export type UnsatisfiedErrorCode =
  | ContractRejection
  | "address-enrolled"
  | "already-revoked"
  | "already-set-up"
  | "condition-unmet"
  | "credential-expired"
  | "credential-revoked"
  | "ends-early"
  | "erases-values"
  | "invitation-expired"
  | "invitation-redeemed"
  | "invitation-superseded"
  | "invitation-unfunded"
  | "invitation-withdrawn"
  | "last-admin"
  | "mail-used"
  | "needs-upgrade"
  | "no-credential"
  | "no-email-enrolment"
  | "no-invitations"
  | "no-passkeys"
  | "no-popup"
  | "not-admin"
  | "not-offered"
  | "not-owner"
  | "passkey-cancelled"
  | "pseudonym-used"
  | "registry-full"
  | "relay-refused"
  | "request-expired"
  | "revokes-most"
  | "rows-in-doubt"
  | "signature-refused"
  | "staff-full"
  | "terms-changed"
  | "transaction-cancelled"
  | "unreadable-record"
  | "unstable-signature"
  | "would-double"
  | "wrong-identity";

/** The codes of a `ChainError`. */
export type ChainErrorCode =
  | "block-unavailable"
  | "download-failed"
  | "host-unreachable"
  | "inconsistent-chain"
  | "insufficient-funds"
  | "no-contract"
  | "node-error"
  | "node-unreachable"
  | "offline"
  | "rate-limited"
  | "record-missing"
  | "relay-unreachable"
  | "reverted"
  | "too-large"
  | "transaction-failed"
  | "transaction-pending"
  | "transaction-queued"
  | "transaction-replaced"
  | "wallet-error"
  | "wrong-chain"
  | "wrong-code";

/** The app, the command and the toolchain each add a member to this, whose type is the codes of their own errors. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- It is filled by declaration merging.
export interface AddedErrorCodes {}

/** The `code` of a `ZkcredError`. A code keeps its meaning in every later release, and new ones may be added. */
export type ErrorCode =
  | InputErrorCode
  | UnsatisfiedErrorCode
  | ChainErrorCode
  | "store-failed"
  | "store-full"
  | AddedErrorCodes[keyof AddedErrorCodes];

/** What a constructor takes. It is checked in this repository, and open to a program that has errors of its own. */
export type GivenCode = keyof AddedErrorCodes extends never ? string : ErrorCode;
