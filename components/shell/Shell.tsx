import { QueryClientProvider } from "@tanstack/react-query";
import { useEffect, type ReactNode } from "react";
import { AccountMenu } from "../account/AccountMenu.tsx";
import { resumeDemo } from "../account/demo.ts";
import { lastWallet } from "../account/last-wallet.ts";
import { TourBar } from "../home/TourBar.tsx";
import { Link } from "../site/Link.tsx";
import { queryClient } from "../site/queries.ts";
import { loadSite, siteStore } from "../site/site.ts";
import { useStore } from "../site/store.ts";
import { Icon } from "../ui/Icon.tsx";
import { Banners } from "./Banners.tsx";
import { Navigation } from "./Navigation.tsx";

async function start(): Promise<void> {
  await loadSite();
  if (!siteStore.get().config) return;
  resumeDemo();
  const wallet = lastWallet.get();
  if (wallet) await (await import("../account/wallets.ts")).resumeWallet(wallet);
}

/** What surrounds every page. */
export function Shell({ children }: { children: ReactNode }): ReactNode {
  const { config } = useStore(siteStore);
  // A wallet that cannot be resumed is simply offered again.
  useEffect(() => void start().catch(() => undefined), []);
  return (
    <QueryClientProvider client={queryClient}>
      {/* Not a link: the fragment may hold a request. */}
      <button type="button" className="skip button primary" onClick={() => document.querySelector("h1")?.focus()}>
        Skip to content
      </button>
      <header className="header">
        <div className="frame">
          <Link to={{ path: "/" }} className="brand">
            <Icon name="shield" />
            zk-credentials
          </Link>
          <Navigation />
          {config && <AccountMenu />}
        </div>
      </header>
      <main className="frame stack loose">
        {config && <Banners />}
        {config && <TourBar />}
        {children}
      </main>
      <footer className="footer frame">
        <p>Nothing here has been audited. Free software under the GPL-3.0, with no warranty.</p>
        {config && (
          <p>
            {config.chain.name} (id {config.chain.id})
          </p>
        )}
      </footer>
    </QueryClientProvider>
  );
}
