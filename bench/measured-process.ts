import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";

/** Has a process print its peak resident memory, in kilobytes, as it exits. */
const PEAK_HOOK = `process.on("exit", () => console.error("peak " + process.resourceUsage().maxRSS))`;

export interface Measured {
  stdout: string;
  seconds: number;
  peakMegabytes: number;
}

/** Runs Node in a new process, so that its time and memory are its own. */
export async function measureProcess(args: string[], env: Record<string, string> = {}): Promise<Measured> {
  const start = performance.now();
  const hook = ["--import", `data:text/javascript,${encodeURIComponent(PEAK_HOOK)}`];
  const child = spawn(process.execPath, [...hook, ...args], { env: { ...process.env, ...env } });
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  if (code !== 0) throw new Error(`The measured process failed:\n${stderr}`);
  const peak = Number(/peak (\d+)\s*$/.exec(stderr)?.[1]);
  return { stdout, seconds: (performance.now() - start) / 1000, peakMegabytes: peak / 1024 };
}
