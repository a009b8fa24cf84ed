import { lazy, type ReactNode } from "react";
import { Page } from "../components/shell/Page.tsx";

const RegistryView = lazy(() => import("../components/issuer/RegistryView.tsx"));

export default function RegistryPage(): ReactNode {
  return (
    <Page title="Registry">
      <RegistryView />
    </Page>
  );
}
