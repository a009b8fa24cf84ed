import { lazy, type ReactNode } from "react";
import { Page } from "../components/shell/Page.tsx";

const VerifierHome = lazy(() => import("../components/verifier/VerifierHome.tsx"));

export default function VerifierPage(): ReactNode {
  return (
    <Page title="Check credentials" layout="narrow">
      <VerifierHome />
    </Page>
  );
}
