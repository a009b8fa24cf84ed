/** Builds the web app into out/, unless that is newer than its sources. `writeSite` configures a copy of it. */
import { once } from "node:events";
import { rmSync, utimesSync } from "node:fs";
import { buildSync } from "esbuild";
import { packagePath } from "../../credentials-src/package-path.ts";
import { isNewer } from "../last-change.ts";
import { startNext } from "../next.ts";

const SOURCES = ["pages", "components", "credentials-src", "prover", "public", "next.config.js", "package-lock.json"];

const STAMP = "out/index.html";

if (!isNewer(STAMP, SOURCES)) {
  const started = new Date();
  // Next's minifier keeps all of fflate, of which we use half. next.config.js puts this in its place.
  buildSync({
    stdin: { contents: 'export { Gunzip, Inflate, unzlibSync, zlibSync } from "fflate";', resolveDir: packagePath() },
    outfile: packagePath("build", "fflate.js"),
    bundle: true,
    format: "esm",
  });
  const [status] = (await once(startNext(["build"]), "exit")) as [number | null];
  if (status !== 0) process.exit(status ?? 1);
  // Next copies all of public/, but each site gets the keys that it is configured with.
  rmSync(packagePath("out", "keys"), { recursive: true, force: true });
  // These two stand beside the pages, under names of their own.
  buildSync({
    entryPoints: {
      "service-worker": packagePath("components/offline/service-worker.ts"),
      "post-worker": packagePath("components/holder/post.worker.ts"),
    },
    outdir: packagePath("out"),
    bundle: true,
    minify: true,
    define: { "process.env.NODE_ENV": '"production"' },
  });
  // A source that changed during the build is then newer than it.
  utimesSync(packagePath(STAMP), started, started);
}
