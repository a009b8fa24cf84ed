import fc from "fast-check";
import { expect, it } from "vitest";
import { swapCurve } from "../../prover/snarkjs-curve.ts";

it("swaps that end in any order leave the newest open one's curve, and at last the program's", () => {
  const order = fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 });
  fc.assert(
    fc.property(order, (ending) => {
      globalThis.curve_bn128 = "the program's";
      const open = new Map([0, 1, 2, 3].map((id) => [id, swapCurve(`curve ${id}`)]));
      for (const id of ending) {
        expect(open.get(id)()).toBe(`curve ${id}`);
        open.delete(id);
        expect(globalThis.curve_bn128).toBe(open.size > 0 ? `curve ${Math.max(...open.keys())}` : "the program's");
      }
    }),
    { seed: 13 },
  );
});

it("hands over a curve that snarkjs started for the swap, and keeps one that the program started", () => {
  for (const [lent, used, left] of [
    [undefined, "started", undefined],
    ["ours", "ours", "started"],
  ]) {
    globalThis.curve_bn128 = undefined;
    const end = swapCurve(lent);
    globalThis.curve_bn128 = "started";
    expect([end(), globalThis.curve_bn128]).toEqual([used, left]);
  }
});
