import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Abi, Hex } from "viem";
import { packagePath } from "../credentials-src/package-path.ts";

export interface CompiledContract {
  abi: Abi;
  bytecode: Hex;
  deployedBytecode: Hex;
}

interface Solc {
  compile(input: string, callbacks: { import(path: string): { contents: string } | { error: string } }): string;
}

interface SolcOutput {
  errors?: { severity: string; formattedMessage: string }[];
  contracts: Record<
    string,
    Record<string, { abi: Abi; evm: Record<"bytecode" | "deployedBytecode", { object: string }> }>
  >;
}

export interface CompileOptions {
  /** The file from whose folder imports of packages are resolved. */
  resolveFrom?: string;
  /**
   * Which of contracts/compiler-settings.json to use. The hasher and the verifiers that snarkjs writes need the IR pipeline off, and the
   * registry fits the limit on code only if it is optimised for size. None has a metadata hash, so that a change of
   * comments leaves the bytecode as it is.
   */
  settings?: "contracts" | "registry" | "verifiers";
  /** The paths whose contracts are wanted. By default, all. */
  only?: string[];
}

/** Compiles Solidity sources, given by path, with the `solc` package, and returns their contracts by name. */
export function compileSolidity(
  sources: Record<string, string>,
  { resolveFrom = import.meta.url, settings = "contracts", only = Object.keys(sources) }: CompileOptions = {},
): Record<string, CompiledContract> {
  const require = createRequire(import.meta.url);
  const solc = require("solc") as Solc;
  const outputs = ["abi", "evm.bytecode.object", "evm.deployedBytecode.object"];
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(Object.entries(sources).map(([path, content]) => [path, { content }])),
    settings: {
      ...(require(packagePath("contracts", "compiler-settings.json")) as Record<string, object>)[settings],
      outputSelection: Object.fromEntries(only.map((path) => [path, { "*": outputs }])),
    },
  };
  const readImport = (path: string): { contents: string } | { error: string } => {
    try {
      return { contents: readFileSync(createRequire(resolveFrom).resolve(path), "utf8") };
    } catch {
      return { error: "no installed package has this file" };
    }
  };

  const output = JSON.parse(solc.compile(JSON.stringify(input), { import: readImport })) as SolcOutput;
  const errors = output.errors?.filter(({ severity }) => severity === "error") ?? [];
  if (errors.length > 0) throw new Error(errors.map((error) => error.formattedMessage).join("\n"));
  return Object.fromEntries(
    Object.values(output.contracts)
      .flatMap((file) => Object.entries(file))
      .map(([name, { abi, evm }]) => [
        name,
        { abi, bytecode: `0x${evm.bytecode.object}`, deployedBytecode: `0x${evm.deployedBytecode.object}` },
      ]),
  );
}
