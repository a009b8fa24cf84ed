import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { packagePath } from "../../credentials-src/package-path.ts";

const pages = [".", "docs", "examples"].flatMap((folder) =>
  readdirSync(packagePath(folder)).flatMap((name) => (name.endsWith(".md") ? join(folder, name) : [])),
);
const read = (path) => readFileSync(path, "utf8").replace(/```[^]*?```/g, "");
const anchorsOf = (path) =>
  [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

it.each(pages)("every link in %s leads to a file and a heading that exist", (page) => {
  const links = [...read(packagePath(page)).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const path = file ? join(dirname(packagePath(page)), file) : packagePath(page);
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

it("the tour of the code names only functions that stand in the files which it links", () => {
  const steps = [...read(packagePath("CONTRIBUTING.md")).matchAll(/\[`(\w+)`\]\(([^)]+)\)/g)];
  expect(steps.length).toBeGreaterThan(10);
  for (const [, name, file] of steps)
    expect(readFileSync(packagePath(file), "utf8"), file).toMatch(RegExp(`\\b${name}\\b`));
});
