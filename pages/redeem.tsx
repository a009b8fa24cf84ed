import { lazy, type ReactNode } from "react";
import { Page } from "../components/shell/Page.tsx";
import { useFragment } from "../components/site/location.ts";

const Invitation = lazy(() => import("../components/holder/Invitation.tsx"));

export default function RedeemPage(): ReactNode {
  const link = useFragment();
  return (
    <Page title="A credential for you" layout="narrow">
      <Invitation key={link} link={link} />
    </Page>
  );
}
