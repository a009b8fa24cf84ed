/** A name that is exported has to be kept for good. To add one on purpose, add its line to exports.txt. */
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { packagePath } from "../../credentials-src/package-path.ts";
import { VERIFIER_ENTRIES } from "../../scripts/verifier/entries.ts";
import { ENTRIES, readExports } from "../support/exports.ts";

const inVerifier = Object.entries(VERIFIER_ENTRIES).map(([entry, path]) => [`verifier:${entry}`, path]);
const exported = readExports({ ...ENTRIES, ...Object.fromEntries(inVerifier) });
const lines = exported.map(({ line }) => line).sort();
const read = (...path) => readFileSync(packagePath(...path), "utf8");

it("both packages export exactly the listed names", () => {
  expect(lines).toEqual(read("test/codebase/exports.txt").trim().split("\n"));
});

it("the verifier's package has no name that the main one lacks", () => {
  expect(lines.filter((line) => !lines.includes(line.replace("verifier:", "")))).toEqual([]);
});

it("every exported function and class has a summary for the API reference", () => {
  expect(exported.filter(({ isFunction, summary }) => isFunction && !summary).map(({ line }) => line)).toEqual([]);
});

it("the library's page names every error code, and no other", () => {
  const source = read("credentials-src/core/error-codes.ts");
  const [documents, others] = source.split("export type InputErrorCode");
  const quoted = (text) => [...text.matchAll(/"([a-z-]+)"/g)].map(([, code]) => code);
  const codes = [...quoted(documents).map((noun) => `bad-${noun}`), ...quoted(others)];
  const documented = read("docs/library.md")
    .split("## Errors")[1]
    .match(/(?<=`)[a-z-]+(?=`)/g);
  expect(new Set(documented)).toEqual(new Set([...codes, "code", "problems", "vote"]));
});
