/** The files that a roster's links are written to. */
import { existsSync, readFileSync } from "node:fs";
import { format, parse, resolve } from "node:path";
import { InputError } from "../credentials-src/core/index.ts";
import type { Roster, RowLink } from "../credentials-src/table/index.ts";
import { fileError, writeFile } from "../toolchain/files.ts";
import { printNote } from "./output.ts";
import { tables } from "./table.ts";

/** The mode of a file that holds links, since whoever reads one can redeem it. */
const OWNER_ONLY = 0o600;

export interface LinkFlags {
  links?: string;
  linksColumn?: string[];
  qrSheet?: string;
  onlyNew?: boolean;
}

/** Refuses flags that cannot be followed, while no link has been made yet. */
export async function checkLinkFiles(rosterPath: string, roster: Roster, flags: LinkFlags): Promise<void> {
  const paths = [rosterPath, flags.links ?? [], flags.qrSheet ?? []].flat().map((path) => resolve(path));
  if (new Set(paths).size < paths.length) {
    throw new InputError(
      "bad-arguments",
      "The links would overwrite the roster itself, or each other. Name another file.",
    );
  }
  if (flags.linksColumn) (await tables()).writeMailMerge(roster, [], { columns: flags.linksColumn });
}

/**
 * With `onlyNew`, a file that is there already may be the only record of which links have not been sent. So it stays if
 * there is no new link, and is otherwise kept under another name.
 */
export async function saveLinks(
  name: string,
  roster: Roster,
  all: (RowLink & { isNew: boolean })[],
  flags: LinkFlags,
): Promise<void> {
  const { writeMailMerge, writeQrSheet } = await tables();
  const links = all.filter(({ isNew }) => isNew || !flags.onlyNew);
  const files = [
    [flags.links, () => writeMailMerge(roster, links, { columns: flags.linksColumn })],
    [flags.qrSheet, () => writeQrSheet(name, roster, links)],
  ] as const;
  for (const [path, content] of files) {
    if (path === undefined) continue;
    const earlier = flags.onlyNew ? readLinks(path) : undefined;
    if (earlier && links.length === 0) {
      printNote(`There are no new links, so ${path} stays as it is. It has those of an earlier run.`);
      continue;
    }
    if (earlier) {
      const aside = freeNameBeside(path);
      writeFile(aside, earlier, OWNER_ONLY);
      printNote(`The links that were in ${path} are now in ${aside}. Delete it once they are sent.`);
    }
    writeFile(path, content(), OWNER_ONLY);
    printNote(`Links in ${path}: ${links.length}. Whoever has one can take that credential.`);
  }
}

/** A file's bytes, if it has a link or a QR code. */
function readLinks(path: string): Buffer | undefined {
  try {
    const bytes = existsSync(path) ? readFileSync(path) : undefined;
    return bytes?.includes("zkinvite") || bytes?.includes("<svg") ? bytes : undefined;
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

function freeNameBeside(path: string): string {
  const { dir, name, ext } = parse(path);
  for (let number = 1; ; number++) {
    const other = format({ dir, name: `${name}.${number}`, ext });
    if (!existsSync(other)) return other;
  }
}
