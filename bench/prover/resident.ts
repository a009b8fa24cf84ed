import { existsSync, readFileSync } from "node:fs";

/** A process's resident memory and its peak so far, in MB. Only Linux tells; elsewhere both are NaN. */
export function residentMemory(pid: number): { now: number; peak: number } {
  const path = `/proc/${pid}/status`;
  const status = existsSync(path) ? readFileSync(path, "utf8") : "";
  const megabytes = (name: string): number => (Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
  return { now: megabytes("VmRSS"), peak: megabytes("VmHWM") };
}
