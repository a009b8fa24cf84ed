import type { ReactNode } from "react";
import type { CredentialStatus } from "../../credentials-src/registry/index.ts";

export const STATUS_WORDS = { valid: "Active", revoked: "Revoked", expired: "Expired" };

export function Status({ status }: { status: CredentialStatus }): ReactNode {
  return <span className={`badge ${status}`}>{STATUS_WORDS[status]}</span>;
}
