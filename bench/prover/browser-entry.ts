/** Runs one task in a page, on the files beside it. */
import { type Host, runTask, type Samples, type Task } from "./subject.ts";

/** Supplied by `platforms.ts`. */
declare const residentMemory: Host["memory"];
declare const collectGarbage: Host["collect"];

export function run(task: Task): Promise<Samples> {
  return runTask(task, {
    read: async (file) => new Uint8Array(await (await fetch(file)).arrayBuffer()),
    memory: () => residentMemory(),
    collect: () => collectGarbage(),
  });
}
