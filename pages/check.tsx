import type { ReactNode } from "react";
import { Page } from "../components/shell/Page.tsx";
import { Checker } from "../components/verifier/Checker.tsx";

export default function CheckPage(): ReactNode {
  return (
    <Page title="Check a presentation" layout="narrow">
      <Checker />
    </Page>
  );
}
