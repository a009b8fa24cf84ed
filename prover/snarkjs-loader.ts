/** Loads snarkjs on demand, with a curve that starts no workers, since those would keep Node from exiting. */
import type * as Snarkjs from "snarkjs";
import { curveOf, swapCurve } from "./snarkjs-curve.ts";

interface Loaded {
  snarkjs: typeof Snarkjs;
  /** Offers the single-threaded curve to snarkjs until the returned function is called. */
  lendCurve(): () => void;
}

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
  const curve = await curveOf(snarkjs, { singleThread: true });
  return { snarkjs, lendCurve: () => swapCurve(curve) };
}
