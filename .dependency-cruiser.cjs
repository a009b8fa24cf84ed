/** The arrows of docs/architecture.md. They hold for imports of types and for `import()` too. */

/** Each folder of the product, with the other folders that it may import from. */
const MAY_IMPORT = {
  pages: ["components", "credentials-src"],
  components: ["credentials-src", "prover"],
  cli: ["toolchain", "credentials-src", "prover"],
  toolchain: ["examples", "credentials-src", "prover"],
  examples: ["credentials-src"],
  "credentials-src": ["prover"],
  prover: [],
};

const anyOf = (folders) => `^(${folders.join("|")})/`;
const everyFolder = [...Object.keys(MAY_IMPORT), "scripts", "bench", "test"];

const rules = [
  ...Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
    name: `layout-of-${folder}`,
    from: { path: anyOf([folder]) },
    to: { path: anyOf(everyFolder), pathNot: anyOf([folder, ...allowed]) },
  })),
  {
    name: "library-entries-only",
    from: { path: anyOf(["pages", "components", "cli", "toolchain", "examples"]) },
    to: { path: "^credentials-src/[^/]+/", pathNot: "^credentials-src/[^/]+/index[.]ts$" },
  },
  {
    name: "prover-entry-only",
    from: { path: anyOf(["components", "cli"]) },
    to: { path: "^prover/", pathNot: "^prover/index[.]ts$" },
  },
  {
    name: "react-in-the-app-only",
    from: { pathNot: anyOf(["pages", "components"]) },
    to: { path: "node_modules/(@types/)?(react|react-dom|next|wagmi)/" },
  },
  {
    name: "no-node-in-browsers",
    from: {
      path: anyOf(["pages", "components", "credentials-src"]),
      pathNot: "^credentials-src/(node/|package-path|website/handler)",
    },
    to: { dependencyTypes: ["core"] },
  },
  {
    name: "shipped-code-needs-no-dev-dependency",
    from: { path: anyOf(["cli", "toolchain", "credentials-src", "prover"]) },
    to: { dependencyTypes: ["npm-dev"], dependencyTypesNot: ["type-only"] },
  },
  { name: "no-cycle-of-files", from: {}, to: { circular: true } },
  {
    name: "no-cycle-of-folders",
    scope: "folder",
    from: { path: "^(components|credentials-src|toolchain)/[^/]+$" },
    to: { circular: true },
  },
];

module.exports = {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  options: {
    doNotFollow: { path: "node_modules" },
    tsConfig: { fileName: "tsconfig.json" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};
