import { lazy, type ReactNode } from "react";
import { Page } from "../components/shell/Page.tsx";

const PollView = lazy(() => import("../components/poll/PollView.tsx"));

export default function PollPage(): ReactNode {
  return (
    <Page title="Poll" intro="One vote per holder, without saying who you are." layout="narrow">
      <PollView />
    </Page>
  );
}
