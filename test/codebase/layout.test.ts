/** The linter's rules for imports, each tried on a small tree that breaks it. */
import { copyFileSync } from "node:fs";
import { join, posix } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { packagePath } from "../../credentials-src/package-path.ts";
import { writeFile, writeJson } from "../../toolchain/files.ts";
import { launch, newFolder } from "../support/cli.ts";

const ALLOWED = [
  ["pages/a.ts", "components/ui/a.ts"],
  ["components/ui/a.ts", "credentials-src/chain/index.ts"],
  ["components/ui/b.ts", "prover/index.ts"],
  ["cli/a.ts", "toolchain/a.ts"],
  ["toolchain/a.ts", "credentials-src/deploy.ts"],
  ["credentials-src/deploy.ts", "prover/verify.ts"],
  ["scripts/a.ts", "credentials-src/chain/read.ts"],
];

const REFUSED = [
  ["layout-of-prover", "prover/x.ts", "credentials-src/deploy.ts"],
  ["layout-of-credentials-src", "credentials-src/x.ts", "toolchain/a.ts"],
  ["layout-of-credentials-src", "credentials-src/y.ts", "components/ui/a.ts"],
  ["layout-of-toolchain", "toolchain/x.ts", "cli/a.ts"],
  ["layout-of-toolchain", "toolchain/y.ts", "scripts/a.ts"],
  ["layout-of-cli", "cli/x.ts", "components/ui/a.ts"],
  ["layout-of-components", "components/x.ts", "pages/a.ts"],
  ["layout-of-pages", "pages/x.ts", "toolchain/a.ts"],
  ["library-entries-only", "components/y.ts", "credentials-src/chain/read.ts"],
  ["library-entries-only", "cli/y.ts", "credentials-src/chain/read.ts"],
  ["prover-entry-only", "cli/z.ts", "prover/verify.ts"],
  ["react-in-the-app-only", "credentials-src/z.ts", "react"],
  ["no-node-in-browsers", "credentials-src/w.ts", "node:fs"],
  ["shipped-code-needs-no-dev-dependency", "toolchain/z.ts", "esbuild"],
];

const CYCLES = [
  ["cli/one.ts", "cli/two.ts"],
  ["cli/two.ts", "cli/one.ts"],
  ["credentials-src/keys/a.ts", "credentials-src/request/a.ts"],
  ["credentials-src/request/b.ts", "credentials-src/keys/b.ts"],
];

const FORMS = {
  "an import": (path) => `import { value } from "${path}";`,
  "an import of a type": (path) => `import type { Value } from "${path}";`,
  "import()": (path) => `await import("${path}");`,
};

const found = {};

beforeAll(async () => {
  const imports = [...ALLOWED, ...REFUSED.map(([, ...pair]) => pair), ...CYCLES];
  for (const [form, write] of Object.entries(FORMS)) {
    const cwd = newFolder();
    const devDependencies = { react: "1", esbuild: "1" };
    writeJson(join(cwd, "package.json"), { devDependencies });
    for (const name of Object.keys(devDependencies)) writeFile(join(cwd, "node_modules", name, "index.js"), "");
    writeJson(join(cwd, "tsconfig.json"), {});
    copyFileSync(packagePath(".dependency-cruiser.cjs"), join(cwd, ".dependency-cruiser.cjs"));
    for (const [, to] of imports) if (to.includes("/")) writeFile(join(cwd, to), "");
    for (const [from, to] of imports) {
      writeFile(join(cwd, from), write(to.includes("/") ? `./${posix.relative(posix.dirname(from), to)}` : to));
    }
    const folders = new Set(imports.map(([from]) => from.split("/")[0]));
    const { stdout } = await launch(packagePath("node_modules/.bin/depcruise"), ["-T", "json", ...folders], { cwd })
      .done;
    found[form] = JSON.parse(stdout).summary.violations.map(({ rule, from }) => [rule.name, from]);
  }
});

it.each(Object.keys(FORMS))("refuses each wrong arrow and each cycle, and nothing else, in %s", (form) => {
  // A package that only gives types need not be installed beside ours.
  const wrong = REFUSED.filter(([, , to]) => to !== "esbuild" || !form.includes("type"));
  const cycles = found[form].filter(([rule]) => rule.startsWith("no-cycle"));
  const arrows = found[form].filter(
    ([rule, from]) => !rule.startsWith("no-cycle") && !(rule.startsWith("shipped") && from === "credentials-src/z.ts"),
  );
  expect(arrows.sort()).toEqual(wrong.map(([rule, from]) => [rule, from]).sort());
  expect(cycles).toContainEqual(["no-cycle-of-files", expect.stringMatching(/^cli\/(one|two)/)]);
  expect(cycles).toContainEqual(["no-cycle-of-folders", "credentials-src/keys"]);
});
