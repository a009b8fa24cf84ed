import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "zkcred-test-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A new empty folder, removed when the tests end. */
export const newFolder = () => mkdtempSync(join(scratch, "folder-"));

/** Writes text, or anything else as JSON, to a new file and returns its path. */
export function newFile(content, name = "file.json") {
  const path = join(newFolder(), name);
  writeFileSync(path, typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content));
  return path;
}

/** `npm test` builds the command first and sets ZKCRED_TEST_BUILT, which starts it several times faster. */
const entry = process.env.ZKCRED_TEST_BUILT
  ? [join(root, "dist/cli/main.js")]
  : ["--import", new URL("../../node_modules/tsx/dist/loader.mjs", import.meta.url).href, join(root, "cli/main.ts")];

/** The environment of a machine that has never run the command. */
export function cleanEnvironment({ key, rpcUrl, env } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(ZKCRED_|HARDHAT_|npm_)/i.test(name));
  return {
    ...Object.fromEntries(inherited),
    ZKCRED_CACHE: newFolder(),
    ...(rpcUrl && { ZKCRED_RPC_URL: rpcUrl }),
    ...(key && { ZKCRED_PRIVATE_KEY: key }),
    ...env,
  };
}

/** Starts a program. `done` gives its exit code and output, and `printed` waits for a line on stdout. */
export function launch(program, args, { cwd = newFolder(), input = "", detached, ...options } = {}) {
  const child = spawn(program, args, { cwd, detached, env: cleanEnvironment(options) });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"])
    child[stream].setEncoding("utf8").on("data", (text) => (output[stream] += text));
  child.stdin.on("error", () => {}).end(input);
  const done = new Promise((resolve) => child.on("close", (code, signal) => resolve({ code, signal, ...output })));
  const printed = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => pattern.test(output.stdout) && resolve(pattern.exec(output.stdout));
      child.stdout.on("data", look);
      look();
      done.then(({ stdout, stderr }) => reject(new Error(`It ended without printing ${pattern}:\n${stdout}${stderr}`)));
    });
  return { child, done, printed };
}

export const launchZkcred = (args, options) => launch(process.execPath, [...entry, ...args], options);

/** Runs the command to its end. `json` is its stdout, parsed, if that is JSON. */
export async function zkcred(args, options) {
  const result = await launchZkcred(args, options).done;
  return { ...result, json: /^[[{"]/.test(result.stdout) ? JSON.parse(result.stdout) : undefined };
}
