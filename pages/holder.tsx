import { lazy, type ReactNode } from "react";
import { Unlocked } from "../components/account/Unlocked.tsx";
import { Page } from "../components/shell/Page.tsx";

const HolderHome = lazy(() => import("../components/holder/HolderHome.tsx"));

export default function HolderPage(): ReactNode {
  return (
    <Page title="Your credentials">
      <Unlocked purpose="see your credentials">{(session) => <HolderHome session={session} />}</Unlocked>
    </Page>
  );
}
