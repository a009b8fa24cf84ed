import type { ReactNode } from "react";
import { Notice } from "../ui/Notice.tsx";

export function KnownSender(): ReactNode {
  return (
    <Notice tone="warning">
      <p>
        <strong>The issuer knows this account is yours.</strong> A vote and the account that sends it are public, so the
        issuer will see how you voted.
      </p>
    </Notice>
  );
}
