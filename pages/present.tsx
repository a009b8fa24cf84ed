import { lazy, type ReactNode } from "react";
import { Unlocked } from "../components/account/Unlocked.tsx";
import { OpenRequest } from "../components/holder/OpenRequest.tsx";
import { Page } from "../components/shell/Page.tsx";
import { useFragment } from "../components/site/location.ts";

const LinkedRequest = lazy(() => import("../components/holder/LinkedRequest.tsx"));

export default function PresentPage(): ReactNode {
  const text = useFragment();
  return (
    <Page title="A request for you" layout="narrow">
      {text === "" ? (
        <OpenRequest />
      ) : (
        <Unlocked purpose="see this request">{(session) => <LinkedRequest session={session} text={text} />}</Unlocked>
      )}
    </Page>
  );
}
