import { cpSync } from "node:fs";
import { join, relative } from "node:path";
import ts from "typescript";
import { packagePath } from "../../credentials-src/package-path.ts";

/** Copies the main package's declarations of some sources, and those that they import, from dist/ into a folder. */
export function writeDeclarations(sources: string[], folder: string): void {
  const declarationOf = (source: string): string => source.replace(/\.[jt]s$/, ".d.ts");
  const paths = new Set(sources.map((source) => declarationOf(relative(packagePath(), source))));
  for (const path of paths) {
    cpSync(packagePath("dist", path), join(folder, path));
    for (const { fileName } of ts.preProcessFile(ts.sys.readFile(join(folder, path)) ?? "").importedFiles) {
      if (fileName.startsWith(".")) paths.add(declarationOf(join(path, "..", fileName)));
    }
  }
}
