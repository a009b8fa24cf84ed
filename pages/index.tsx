import type { ReactNode } from "react";
import { Home } from "../components/home/Home.tsx";
import { Page } from "../components/shell/Page.tsx";

export default function HomePage(): ReactNode {
  return (
    <Page
      title="Prove it without showing it"
      intro="Digital diplomas, IDs and memberships that let you prove one fact, such as being over 18, and keep the rest to yourself."
      layout="hero"
    >
      <Home />
    </Page>
  );
}
