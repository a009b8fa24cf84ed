import manifest from "./package.json" with { type: "json" };

/** The source of each entry point of the package. */
const entryPoints = Object.values(manifest.exports).flatMap(
  ({ types }) => types?.replace("./dist/", "").replace(".d.ts", ".ts") ?? [],
);

export default {
  entryPoints,
  out: "build/api",
  readme: "none",
  disableGit: true,
  disableSources: true,
  excludePrivate: true,
  // `npm test` runs the type checker.
  skipErrorChecking: true,
  // Some types only name a part of another, and are not exported.
  validation: { notExported: false },
  treatWarningsAsErrors: true,
};
