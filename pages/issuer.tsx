import { lazy, type ReactNode } from "react";
import { Unlocked } from "../components/account/Unlocked.tsx";
import { Page } from "../components/shell/Page.tsx";

const IssuerHome = lazy(() => import("../components/issuer/IssuerHome.tsx"));

export default function IssuerPage(): ReactNode {
  return (
    <Page title="Issue credentials">
      <Unlocked purpose="create and manage registries">{(session) => <IssuerHome session={session} />}</Unlocked>
    </Page>
  );
}
