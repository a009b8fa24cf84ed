import { Head, Html, Main, NextScript } from "next/document";
import type { ReactNode } from "react";
import { BASE } from "../components/site/site.ts";

export default function Document(): ReactNode {
  return (
    <Html lang="en">
      <Head>
        <meta name="description" content="Credentials that prove what is asked and show nothing else." />
        <meta name="referrer" content="no-referrer" />
        <link rel="icon" href={`${BASE}/icon.svg`} type="image/svg+xml" />
        <link rel="apple-touch-icon" href={`${BASE}/icon-192.png`} />
        <link rel="manifest" href={`${BASE}/app.webmanifest`} />
      </Head>
      <body>
        <noscript>This app needs JavaScript: it does all its work on your device.</noscript>
        <Main />
        <NextScript />
      </body>
    </Html>
  );
}
