/** What a registry's staff do: issuing, rosters, invitations, revoking and handing over. */
export { RowsError } from "./check-rows.ts";
export { DEFAULT_VALID_FOR } from "./invitation-batches.ts";
export { renewInvitations, withdrawInvitations } from "./invitation-changes.ts";
export { reclaimGas, topUpInvitations } from "./invitation-gas.ts";
export { listInvitations, type Invitation } from "./invitation-list.ts";
export { issue, type IssueResult } from "./issue.ts";
export { listIssued, type IssuedCredential, type IssuedCredentials } from "./issued.ts";
export { acceptRegistry, transferRegistry } from "./ownership.ts";
export { reissue, revoke } from "./revoke.ts";
export type { RowChange } from "./roster/compare.ts";
export type { RosterCounts, RosterLink, RosterPlan, RosterResult } from "./roster/plan.ts";
export { applyList, planList } from "./roster/run.ts";
