import Head from "next/head";
import type { ReactNode } from "react";
import { siteStore } from "../site/site.ts";
import { useStore } from "../site/store.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { Problem } from "../ui/Problem.tsx";
import { Waiting } from "../ui/Waiting.tsx";

interface PageProps {
  /** Always the app's own words, never a name or an audience. */
  title: string;
  intro?: string;
  layout?: "narrow" | "wide" | "hero";
  children: ReactNode;
}

/** A page's heading and, once the site's configuration is there, its content. */
export function Page({ title, intro, layout = "wide", children }: PageProps): ReactNode {
  const { config, error } = useStore(siteStore);
  return (
    <div className={`page stack loose ${layout}`}>
      <Head>
        <title>{`${title} · zk-credentials`}</title>
      </Head>
      <div className="page-head stack tight">
        <h1 tabIndex={-1}>{title}</h1>
        {intro && <p className="muted">{intro}</p>}
      </div>
      {config && <Deferred>{children}</Deferred>}
      {error !== undefined && <Problem error={error} onRetry={() => location.reload()} />}
      {!config && error === undefined && <Waiting />}
    </div>
  );
}
