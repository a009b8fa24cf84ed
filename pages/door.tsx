import { lazy, type ReactNode } from "react";
import { Page } from "../components/shell/Page.tsx";
import { useFragment } from "../components/site/location.ts";
import { WithRequest } from "../components/verifier/WithRequest.tsx";

const Door = lazy(() => import("../components/door/Door.tsx"));

export default function DoorPage(): ReactNode {
  const nonce = useFragment();
  return (
    <Page title="Door" layout="narrow">
      <WithRequest nonce={nonce}>{(own) => <Door key={nonce} own={own} />}</WithRequest>
    </Page>
  );
}
