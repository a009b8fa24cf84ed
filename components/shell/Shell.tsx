import { QueryClientProvider } from "@tanstack/react-query";
import { useRouter } from "next/router";
import { useEffect, type ReactNode } from "react";
import { mendFragment } from "../../credentials-src/core/index.ts";
import { AccountMenu } from "../account/AccountMenu.tsx";
import { resumeDemo } from "../account/demo.ts";
import { resumeLastWallet } from "../account/resume-wallet.ts";
import { resumeOwn } from "../account/own-account.ts";
import { resumeTour } from "../home/tour.ts";
import { TourBar } from "../home/TourBar.tsx";
import { watchInstallation } from "../offline/installation.ts";
import { Link } from "../site/Link.tsx";
import { queryClient } from "../site/queries.ts";
import { loadSite, siteStore } from "../site/site.ts";
import { useStore } from "../site/store.ts";
import { Icon } from "../ui/Icon.tsx";
import { Banners } from "./Banners.tsx";
import { Navigation } from "./Navigation.tsx";

/** A verifier has no use for a wallet and an invited member seldom has, so these pages do not load the code for one. */
const WALLETLESS = ["/verifier", "/check", "/door", "/redeem"];

/** What surrounds every page. */
export function Shell({ children }: { children: ReactNode }): ReactNode {
  const { config } = useStore(siteStore);
  const mayNeedWallet = !WALLETLESS.includes(useRouter().pathname);
  useEffect(() => {
    // A link whose # became %23 arrives at the page for a wrong address, or with its document in the query.
    const mended = location.hash ? location.href : mendFragment(location.href);
    if (mended === location.href) void Promise.all([loadSite(), watchInstallation()]);
    else location.replace(mended);
  }, []);
  useEffect(() => {
    if (!config) return;
    resumeDemo();
    resumeOwn();
    resumeTour();
  }, [config]);
  useEffect(() => {
    if (config && mayNeedWallet) resumeLastWallet();
  }, [config, mayNeedWallet]);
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
        {children}
        {config && <TourBar />}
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
