import * as snarkjs from "snarkjs";
import { swapCurve } from "../../prover/snarkjs-curve.ts";

/** Where snarkjs writes a file that should stay in memory. */
export interface MemoryFile {
  type: "mem";
  data?: Uint8Array;
}

export interface SnarkjsRun {
  snarkjs: typeof snarkjs;
  logger: Record<"debug" | "info" | "warn" | "error", (message: string) => void>;
  /** What snarkjs has objected to so far. Most of its functions report failure only here. */
  complaints: string[];
}

interface Curve {
  tm: { terminate(): Promise<void> };
}

/** Starting the workers takes longer than many a step, so they wait this long for the next one. */
const IDLE_MILLISECONDS = 300;

let idle: { curve: Curve; timer: NodeJS.Timeout } | undefined;
let queue: Promise<unknown> = Promise.resolve();

/**
 * Runs one piece of work at a time on snarkjs, and collects what snarkjs prints meanwhile, which would otherwise land
 * on stdout. Soon after the last piece it ends snarkjs's workers, which would keep the process alive.
 */
export function withSnarkjs<T>(work: (run: SnarkjsRun) => Promise<T>): Promise<T> {
  const result = queue.then(async () => {
    const complaints: string[] = [];
    const complain = (message: string): void => void complaints.push(String(message).trim());
    const ignore = (): void => {};
    const logger = { debug: ignore, info: ignore, warn: ignore, error: complain };
    const { log } = console;
    console.log = complain;
    const endSwap = swapCurve(takeIdleCurve());
    try {
      return await work({ snarkjs, logger, complaints });
    } finally {
      const curve = endSwap();
      if (curve) park(curve);
      console.log = log;
    }
  });
  queue = result.catch(() => {});
  return result;
}

function park(curve: Curve): void {
  idle = { curve, timer: setTimeout(() => void takeIdleCurve()?.tm.terminate(), IDLE_MILLISECONDS) };
}

function takeIdleCurve(): Curve | undefined {
  const taken = idle;
  clearTimeout(taken?.timer);
  idle = undefined;
  return taken?.curve;
}

/** snarkjs takes `slice` to copy, which a Buffer's does not. */
export function plainBytes(content: Uint8Array): Uint8Array {
  return new Uint8Array(content.buffer, content.byteOffset, content.length);
}
