import * as snarkjs from "snarkjs";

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

const shared = globalThis as { curve_bn128?: { terminate(): Promise<void> } | null };
let queue: Promise<unknown> = Promise.resolve();

/**
 * Runs one piece of work at a time on snarkjs. Afterwards it ends the workers that snarkjs started, which would keep
 * the process alive. Meanwhile it collects what snarkjs prints, which would otherwise land on stdout.
 */
export function withSnarkjs<T>(work: (run: SnarkjsRun) => Promise<T>): Promise<T> {
  const result = queue.then(async () => {
    const complaints: string[] = [];
    const complain = (message: string): void => void complaints.push(String(message).trim());
    const ignore = (): void => {};
    const { log } = console;
    const displaced = shared.curve_bn128;
    console.log = complain;
    shared.curve_bn128 = null;
    try {
      return await work({
        snarkjs,
        complaints,
        logger: { debug: ignore, info: ignore, warn: ignore, error: complain },
      });
    } finally {
      console.log = log;
      await endWorkers();
      shared.curve_bn128 = displaced;
    }
  });
  queue = result.catch(() => {});
  return result;
}

async function endWorkers(): Promise<void> {
  await shared.curve_bn128?.terminate();
}

/** snarkjs takes `slice` to copy, which a Buffer's does not. */
export function plainBytes(content: Uint8Array): Uint8Array {
  return new Uint8Array(content.buffer, content.byteOffset, content.length);
}
