import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { listSignals } from "../../credentials-src/presentation/signals.ts";
import { sha256 } from "../../toolchain/keys/digest.ts";
import { loadCircuit } from "./support/circuit.ts";
import { runCircom } from "./support/compile.ts";
import { ask, claims, schema } from "./support/fixture.ts";
import { inputFor } from "./support/input.ts";
import { looseWires } from "./support/sweep.ts";

const four = ["c1 = 1", "c2 != 5", "c3 between 0 and 10", "c4 > -1"];
const EVERY_SLOT = {
  small: four,
  large: [...four, "c8 < 65", "c16 >= 256", "c24 != 0", "c31 <= 961", "c5 in 1,25,49", "c30 not in 899,901"],
};

describe.each(["small", "large"])("the %s size", (name) => {
  let circuit;
  beforeAll(async () => {
    circuit = await loadCircuit(name);
  });

  test("is, as tested here, the system that the committed keys are for", () => {
    expect(sha256(circuit.r1cs)).toBe(circuit.size.r1csHash);
  });

  test("gets no warning from circom --inspect", () => {
    expect(circuit.report).toContain("Everything went okay");
    expect(circuit.report).not.toMatch(/warning/i);
  });

  describe.each([
    ["every slot in use and a tree of full height", EVERY_SLOT[name], ["c0", "c7"], 20],
    ["every slot padded and the lowest tree", [], [], 1],
  ])("with %s", (_, where, reveal, height) => {
    let input, witness;
    beforeAll(async () => {
      const siblings = Array.from({ length: height }, (_, level) => BigInt(7001 + level));
      const index = 0xa5a5b % 2 ** height;
      input = await inputFor(circuit.size, schema, claims, await ask(where, reveal), { index, siblings });
      witness = await circuit.witness(input);
    });

    test("passes, with the public signals in the library's order", async () => {
      await circuit.tester.expectConstraintPass(witness);
      const signals = listSignals(input);
      expect(witness.slice(1, 1 + signals.length)).toEqual(signals);
    });

    test("lets no wire alone take another value, but for the context's sign", () => {
      // The context is only squared. It is public, so a proof for its negative is a proof of another statement.
      const loose = looseWires(circuit.rows, witness).map(({ wire, to }) => [circuit.names[wire], to]);
      expect(loose).toEqual([["context", "one other value"]]);
    });

    test("would show a free wire if the context's row were missing", () => {
      const context = circuit.names.indexOf("context");
      const rows = circuit.rows.filter(([a]) => a[0]?.wire !== context);
      const loose = looseWires(rows, witness).map(({ wire, to }) => `${circuit.names[wire]}: ${to}`);
      expect(loose).toEqual(["context: any value", "contextSquared: any value"]);
    });
  });
});

test("circom --inspect does warn of a signal that no constraint uses", async () => {
  const folder = mkdtempSync(join(tmpdir(), "zkcred-inspect-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const source = "pragma circom 2.2.0; template Loose() { signal input a; signal b <-- a; } component main = Loose();";
  writeFileSync(join(folder, "loose.circom"), source);
  expect(await runCircom(folder, "loose.circom", "--inspect")).toMatch(/warning/i);
});
