import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { Circomkit } from "circomkit";
import { FIELD_ORDER } from "../../../credentials-src/core/field.ts";
import { developmentManifest } from "../../../credentials-src/generated/development-manifest.ts";
import { allKeys } from "../../../credentials-src/keys/manifest.ts";
import { packagePath } from "../../../credentials-src/package-path.ts";
import { circomkitCircuits, circomkitSettings } from "../../../toolchain/keys/circomkit.ts";
import { readR1cs } from "../../../toolchain/keys/r1cs.ts";
import { compileUnchecked } from "./compile.ts";
import { mod } from "./field.ts";

const CIRCUITS = Object.fromEntries(allKeys(developmentManifest).map((keys) => [keys.name, keys]));

/**
 * A stock circuit with its Circomkit `WitnessTester`, its constraints and the names of its wires.
 * At `--O2` it is the system that the keys are made for. At `--O1` each `===` of the source is still a row of its own.
 */
export async function loadCircuit(name, optimization = 2) {
  const folder = await compileUnchecked(name, optimization);
  const tester = await witnessTester(CIRCUITS[name], join(folder, name));
  const r1cs = readFileSync(join(folder, name, `${name}.r1cs`));
  const rows = [...readR1cs(r1cs).constraints()];
  const symbols = ["1"];
  for (const line of readFileSync(join(folder, name, `${name}.sym`), "utf8").split("\n")) {
    const [, wire, , symbol] = line.split(",");
    if (wire > 0) symbols[wire] = symbol;
  }
  // An anonymous component is named after its place in the source: `Select_85_3456`.
  const names = symbols.map((symbol) => symbol.replace(/^main\.|_\d+_\d+/g, ""));
  const holds = ([a, b, c], witness) => (sum(a, witness) * sum(b, witness) - sum(c, witness)) % FIELD_ORDER === 0n;
  return {
    size: CIRCUITS[name],
    tester,
    r1cs,
    rows,
    symbols,
    names,
    report: readFileSync(join(folder, "report.txt"), "utf8"),
    /** Negative numbers in the input stand for their residues. */
    witness: (input) => tester.calculateWitness(reduce(input)),
    read: (witness, name) => witness[names.indexOf(name)],
    /** Of two wires with one name, it changes the first. */
    edit(witness, values) {
      const entries = Object.entries(values).map(([name, value]) => [symbols[names.indexOf(name)] ?? name, mod(value)]);
      return tester.editWitness(witness, Object.fromEntries(entries));
    },
    accepts: (witness) => rows.every((row) => holds(row, witness)),
    brokenRows: (witness) => rows.filter((row) => !holds(row, witness)),
  };
}

export function sum(terms, witness) {
  return terms.reduce((total, { wire, coefficient }) => total + coefficient * witness[wire], 0n);
}

function reduce(input) {
  const residue = (value) => (Array.isArray(value) ? value.map(residue) : mod(value));
  return Object.fromEntries(Object.entries(input).map(([name, value]) => [name, residue(value)]));
}

/** Circomkit runs a command called `circom` and cannot pass it flags, so it gets one that hands over our build. */
async function witnessTester(size, build) {
  const scratch = mkdtempSync(join(tmpdir(), "zkcred-tester-"));
  const { PATH } = process.env;
  const shim = `#!/usr/bin/env node
    const output = process.argv.indexOf("--output");
    if (output < 0) console.log("circom compiler 2.2.0");
    else require("node:fs").cpSync(${JSON.stringify(build)}, process.argv[output + 1], { recursive: true });`;
  try {
    writeFileSync(join(scratch, "circom"), shim, { mode: 0o755 });
    cpSync(packagePath("circuits"), scratch, { recursive: true });
    process.env.PATH = [scratch, PATH].join(delimiter);
    const circomkit = new Circomkit({ ...circomkitSettings(size.system), dirCircuits: scratch });
    return await circomkit.WitnessTester(size.name, circomkitCircuits([size])[size.name]);
  } finally {
    process.env.PATH = PATH;
    rmSync(scratch, { recursive: true, force: true });
  }
}
