/** What an issuer has to know of rows with no key before anything is sent. Only a roster can tell a correction. */
import type { Address } from "viem";
import { timeAt } from "../chain/connection.ts";
import { aboutRows, listSome } from "../core/errors.ts";
import type { Content } from "../registry/record.ts";
import type { Row } from "../registry/row.ts";
import type { Snapshot } from "../registry/snapshot.ts";
import type { CheckedRow } from "./check-rows.ts";

type Checked = CheckedRow<Row>;

/** Gathers what the registry has for the rows' holders. */
export class IssueWarnings {
  private readonly holders: Set<Address | undefined>;
  /** By holder, a valid entry that is in no row. */
  private readonly others = new Map<Address | undefined, number>();
  private readonly held = new Set<Checked>();
  /** The entry that has a row's values and address, under other keys than those of its card. */
  private readonly ofEarlierCard = new Map<Checked, number>();

  constructor(private readonly rows: Checked[]) {
    this.holders = new Set(rows.map(({ address }) => address));
  }

  /** @param row The one that has the entry's address, claims and expiry, if any. */
  async note(snapshot: Snapshot, index: number, { holder, expiry }: Content, row: Checked | undefined): Promise<void> {
    if (!this.holders.has(holder.address)) return;
    const { revoked, block } = snapshot.state;
    if (revoked > 0 && (await snapshot.leaf(index)) === 0n) return;
    if (!row) {
      if (expiry >= timeAt(block)) this.others.set(holder.address, index);
    } else if (row.holder && row.holder.commitment !== holder.commitment) this.ofEarlierCard.set(row, index);
    else this.held.add(row);
  }

  /** @param missing The rows that are to be issued. */
  sumUp(missing: Checked[], expired: Checked[], unreadable: number): { warnings: string[]; withheld: number } {
    const toIssue = new Set(missing);
    const left = this.rows.filter((row) => !toIssue.has(row) && !this.held.has(row));
    const newCards = left.filter((row) => this.ofEarlierCard.has(row));
    const seconds = missing.filter(({ address }) => this.others.has(address));
    const about = (rows: Checked[], text: string): string[] =>
      rows.length === 0
        ? []
        : [
            aboutRows(
              rows.map(({ row }) => row),
              text,
            ),
          ];
    const entries = (indices: (number | undefined)[]): string => `entry ${listSome([...new Set(indices.map(String))])}`;

    const warnings = [
      about(
        seconds,
        `The holder already has another credential (${entries(seconds.map(({ address }) => this.others.get(address)))}), ` +
          "and both would be valid. For a correction, replace that one instead, or use a key column.",
      ),
      about(
        newCards,
        `Left out. It was issued to an earlier card of this address (${entries(newCards.map((row) => this.ofEarlierCard.get(row)))}), ` +
          "and the new card cannot use it. Replace that entry, and give the new card.",
      ),
      about(
        left.filter((row) => !this.ofEarlierCard.has(row)),
        "Left out, because the credential was revoked.",
      ),
      about(expired, "The expiry has already passed."),
      unreadable > 0 && missing.length > 0
        ? `You cannot read ${unreadable} of the registry's entries, such as an earlier owner's, so no row was compared ` +
          "with them. Whoever has one would get a second credential, and whoever had one revoked would get it back."
        : [],
    ].flat();
    return { warnings, withheld: left.length };
  }
}
