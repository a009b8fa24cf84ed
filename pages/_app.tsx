import type { AppProps } from "next/app";
import Head from "next/head";
import type { ReactNode } from "react";
import { Shell } from "../components/shell/Shell.tsx";
import "../components/styles/base.css";
import "../components/styles/layout.css";
import "../components/styles/controls.css";
import "../components/styles/content.css";
import "../components/styles/roles.css";
import "../components/styles/consent.css";
import "../components/styles/door.css";

export default function App({ Component }: AppProps): ReactNode {
  return (
    <Shell>
      <Head>
        <meta name="viewport" content="width=device-width, initial-scale=1" />
      </Head>
      <Component />
    </Shell>
  );
}
