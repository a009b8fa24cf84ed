/**
 * Loads snarkjs on demand, with a curve that starts no workers. snarkjs otherwise starts one per core, keeps them in
 * `globalThis.curve_bn128`, and holds Node open until someone terminates them.
 */
import type * as Snarkjs from "snarkjs";

interface Loaded {
  snarkjs: typeof Snarkjs;
  /** Offers the single-threaded curve to snarkjs until the returned function is called. */
  lendCurve(): () => void;
}

interface Curves {
  curves: { getCurveFromName(name: string, options: { singleThread: boolean }): Promise<unknown> };
}

const shared = globalThis as { curve_bn128?: unknown };
let loading: Promise<Loaded> | undefined;

export function loadSnarkjs(): Promise<Loaded> {
  loading ??= load().catch((error: unknown) => {
    // A chunk that failed to download may arrive next time.
    loading = undefined;
    throw error;
  });
  return loading;
}

async function load(): Promise<Loaded> {
  const snarkjs = await import("snarkjs");
  const curve = await (snarkjs as unknown as Curves).curves.getCurveFromName("bn128", { singleThread: true });
  let loans = 0;
  let displaced: unknown;
  function lendCurve(): () => void {
    if (shared.curve_bn128 !== curve) displaced = shared.curve_bn128;
    shared.curve_bn128 = curve;
    loans++;
    return () => {
      if (--loans === 0 && shared.curve_bn128 === curve) shared.curve_bn128 = displaced;
    };
  }
  return { snarkjs, lendCurve };
}
