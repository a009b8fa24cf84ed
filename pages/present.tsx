import { lazy, type ReactNode } from "react";
import { OpenRequest } from "../components/holder/OpenRequest.tsx";
import { Page } from "../components/shell/Page.tsx";
import { useFragment, useSearch } from "../components/site/location.ts";

const LinkedRequest = lazy(() => import("../components/holder/LinkedRequest.tsx"));

export default function PresentPage(): ReactNode {
  const [search, fragment] = [useSearch(), useFragment()];
  // OpenID4VP has its parameters in the query.
  const text = new URLSearchParams(search).has("client_id") ? search : fragment;
  return (
    <Page title="A request for you" layout="narrow">
      {text === "" ? <OpenRequest /> : <LinkedRequest text={text} />}
    </Page>
  );
}
