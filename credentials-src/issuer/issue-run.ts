import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { BatchLimits } from "../chain/batcher.ts";
import { ChainError, UnsatisfiedError } from "../core/errors.ts";
import type { Identity } from "../identity/identity.ts";
import { pause } from "../core/pause.ts";
import type { JobOptions } from "../core/progress.ts";
import { requireOwner } from "../registry/keyring.ts";
import { readState, type Registry, type RegistryState } from "../registry/registry.ts";
import type { Row } from "../registry/row.ts";
import { Snapshot } from "../registry/snapshot.ts";
import { checkRows, isHeldBy, RowsError, statementText, type CheckedRow, type Statement } from "./check-rows.ts";
import { toDraft, type Draft } from "./entry-batches.ts";
import { IssueWarnings } from "./issue-warnings.ts";
import { IssuerReader, type Head } from "./reader.ts";

export interface IssueOptions extends JobOptions, BatchLimits {
  /** Issues a row again if every credential like it has been revoked. By default a revocation stands. */
  includeRevoked?: boolean;
  /** `issue` awaits it once the rows are checked and before anything is sent. If it throws, nothing is. */
  onChecked?: (check: { missing: number; warnings: string[] }) => void | Promise<void>;
}

/** A distinct row that is to be issued. */
export interface Item extends Draft {
  /** Where a transaction of this run put it, and in which history of the chain. */
  placed?: { index: number; history: string };
}

/**
 * The rows of one run, and which of them the chain has. A run keeps no journal: a row counts as issued when a record
 * with its holder's address, claims and expiry is read back. So a run can stop anywhere and be repeated anywhere.
 */
export class IssueRun {
  /** Rows that the chain lacked at the last `refresh`, in their order. */
  missing = new Map<string, CheckedRow<Row>>();
  unreadable = 0;
  state!: RegistryState;
  head!: Head;
  /** As of the start of the run. */
  warnings!: IssueWarnings;
  private readonly items = new WeakMap<CheckedRow<Row>, Item>();
  private history = "";
  private entriesRead = 0;

  private constructor(
    private readonly registry: Registry,
    private readonly identity: Identity,
    private readonly rows: Map<string, CheckedRow<Row>>,
    private readonly options: IssueOptions,
  ) {}

  static async start(
    registry: Registry,
    identity: Identity,
    rows: readonly Row[],
    options: IssueOptions,
  ): Promise<IssueRun> {
    // Someone who may not issue hears so before a long check.
    requireOwner(await readState(registry), identity.address);
    const distinct = new Map<string, CheckedRow<Row>>();
    for (const row of await checkRows(registry, rows, ({ status }) => status !== undefined, options)) {
      await pause(options.signal);
      if (row.given.status !== "revoked" || options.includeRevoked) distinct.set(fingerprintOf(row.address, row), row);
    }
    const run = new IssueRun(registry, identity, distinct, options);
    await run.refresh(options, true);
    return run;
  }

  /** Reads what was issued since the last time. After a reorganisation it starts over. */
  async refresh(options: JobOptions, isFirst = false): Promise<void> {
    await Snapshot.read(this.registry, options, async (snapshot) => {
      const reader = await IssuerReader.open(snapshot, this.identity);
      const head = reader.head();
      if (snapshot.history !== this.history) {
        [this.history, this.entriesRead, this.unreadable] = [snapshot.history, 0, 0];
        this.missing = new Map(this.rows);
        if (isFirst) this.warnings = new IssueWarnings([...this.rows.values()]);
      }
      for await (const { index, content, isForeign } of reader.entries(this.entriesRead, options)) {
        const counts = !this.options.includeRevoked || (await snapshot.leaf(index)) !== 0n;
        if (!content && !isForeign) this.unreadable++;
        if (content && counts) {
          const fingerprint = fingerprintOf(content.holder.address, content);
          const like = this.rows.get(fingerprint);
          const row = like && isHeldBy(content, like) ? like : undefined;
          if (row) this.missing.delete(fingerprint);
          if (isFirst) await this.warnings.note(snapshot, index, content, row);
        }
        this.entriesRead = index + 1;
      }
      [this.state, this.head] = [snapshot.state, head];
    });

    const problems = [...this.missing.values()].flatMap(({ row, noCard }) => (noCard ? { row, message: noCard } : []));
    if (problems.length > 0) throw new RowsError(problems);
    requireRoom(this.registry, this.state.size, this.missing.size);
  }

  /** The missing rows, as a batch takes them. */
  *drafts(): Generator<Item> {
    for (const row of this.missing.values()) {
      const { holder, claims, expiry } = row;
      const item: Item | undefined =
        this.items.get(row) ?? (holder && toDraft(this.registry, { holder, claims, expiry }));
      if (!item) continue;
      // Sending such a row again would double it, and go on doing so.
      if (item.placed?.history === this.history && item.placed.index < this.state.size) throw notReadBack();
      this.items.set(row, item);
      yield item;
    }
  }

  /** Notes that a batch is in a block. */
  markIssued(items: Item[], firstIndex: number): void {
    for (const [i, item] of items.entries()) {
      item.placed = { index: firstIndex + i, history: this.history };
      delete item.sealed;
    }
  }
}

export function requireRoom({ depth }: Registry, size: number, adding: number): void {
  const room = 2 ** depth - size;
  if (adding > room)
    throw new UnsatisfiedError("registry-full", `The registry has room for ${room} more, not ${adding}.`);
}

export function notReadBack(): ChainError {
  return new ChainError("inconsistent-chain", "A credential that was just issued does not read back from the node.");
}

function fingerprintOf(address: string | undefined, statement: Statement): string {
  return bytesToHex(sha256(utf8ToBytes(address + statementText(statement))));
}
