import type { ReactNode } from "react";
import { Page } from "../components/shell/Page.tsx";
import { Link } from "../components/site/Link.tsx";

export default function NotFoundPage(): ReactNode {
  return (
    <Page title="There is no such page" intro="The link may have been cut short." layout="narrow">
      <p>
        <Link to={{ path: "/" }}>Go to the start</Link>
      </p>
    </Page>
  );
}
