import { readFileSync } from "node:fs";
import ts from "typescript";
import { packagePath } from "../../credentials-src/package-path.ts";

const { exports } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));

/** The source of each entry point of the main package. */
export const ENTRIES = Object.fromEntries(
  Object.entries(exports)
    .filter(([, { types }]) => types)
    .map(([entry, { types }]) => [entry, types.replace("./dist/", "").replace(".d.ts", ".ts")]),
);

/** What each of some entry points exports, types included, as the compiler sees it. */
export function readExports(entries) {
  const options = { module: ts.ModuleKind.ESNext, moduleResolution: ts.ModuleResolutionKind.Bundler, types: [] };
  const program = ts.createProgram(
    Object.values(entries).map((path) => packagePath(path)),
    options,
  );
  const checker = program.getTypeChecker();
  return Object.entries(entries).flatMap(([entry, path]) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(packagePath(path)))).map((symbol) => {
      const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
      return {
        line: `${entry} ${target.flags & ts.SymbolFlags.Value ? "" : "type "}${symbol.name}`,
        isFunction: Boolean(target.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Class)),
        summary: ts.displayPartsToString(target.getDocumentationComment(checker)),
      };
    }),
  );
}
