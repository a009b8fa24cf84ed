/** Reading and writing files, with errors that name the file and the cause. */
import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../credentials-src/errors.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "it does not exist",
  EISDIR: "it is a folder",
  ENOTDIR: "part of its path is not a folder",
  EEXIST: "part of its path is not a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
  ERR_FS_FILE_TOO_LARGE: "it is larger than 2 GiB",
};

export function readFile(noun: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError("unreadable-file", `The ${noun} ${path} cannot be read: ${causeOf(error)}.`, { cause: error });
  }
}

/** Creates missing folders, and never leaves half a file under `path`. */
export function writeFile(path: string, content: Uint8Array | string): void {
  const partial = `${path}.${randomUUID()}.partial`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(partial, content);
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
  } catch (error) {
    throw new InputError("unwritable-file", `${path} cannot be written: ${causeOf(error)}.`, { cause: error });
  }
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

export function toJsonText(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

function causeOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}
