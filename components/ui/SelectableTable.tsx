import { useMemo, useState, type ReactNode } from "react";
import { TextField } from "./fields.tsx";
import { toggled } from "./lists.ts";
import { PagedTable } from "./PagedTable.tsx";
import { fold, matcher, type Searchable } from "./search.ts";
import { count } from "./text.ts";

export interface Selection<Row> {
  selected: Row[];
  /** What the search found, newest first. */
  found: Row[];
  clear(): void;
}

/** How a table treats one kind of row. Pass the same object at each render. */
export interface RowKind<Row> {
  noun: string;
  /** What a row's number is called. */
  unit: string;
  numberOf(row: Row): number;
  isSelectable(row: Row): boolean;
  /** All that its cells show. */
  searchable(row: Row): Searchable;
}

interface SelectableTableProps<Row> {
  label: string;
  kind: RowKind<Row>;
  /** Oldest first. */
  rows: Row[];
  headers: string[];
  cells: (row: Row) => ReactNode[];
  children: (selection: Selection<Row>) => ReactNode;
}

/** A table to search and tick rows in, with what can be done to them below it. */
export function SelectableTable<Row>({
  label,
  kind,
  rows,
  headers,
  cells,
  children,
}: SelectableTableProps<Row>): ReactNode {
  const [text, setText] = useState("");
  const [ticked, setTicked] = useState<number[]>([]);
  const isSearching = text.trim() !== "";
  const matchers = useMemo(
    () => (isSearching ? rows.map((row) => matcher(kind.searchable(row))) : []),
    [kind, rows, isSearching],
  );
  const found = useMemo(() => {
    const words = fold(text).split(/\s+/).filter(Boolean);
    return rows.filter((_, i) => matchers.at(i)?.(words) ?? true).reverse();
  }, [matchers, rows, text]);
  const tickedSet = new Set(ticked);
  const selected = rows.filter((row) => tickedSet.has(kind.numberOf(row)) && kind.isSelectable(row));
  const selectable = found.filter(kind.isSelectable).map(kind.numberOf);

  const tickBox = (name: string, checked: boolean, onChange: (checked: boolean) => void): ReactNode => (
    <input type="checkbox" aria-label={name} checked={checked} onChange={({ target }) => onChange(target.checked)} />
  );
  const hasAll = selectable.length > 0 && selectable.every((number) => tickedSet.has(number));
  return (
    <>
      <TextField
        label="Search"
        type="search"
        hint={`${count(found.length, kind.noun)} found.`}
        value={text}
        onChange={setText}
      />
      <PagedTable
        label={label}
        headers={[
          <>
            <span className="unseen">Selected</span>
            {tickBox("Select all that were found", hasAll, (all) => setTicked(all ? selectable : []))}
          </>,
          ...headers,
        ]}
        rows={found}
        cells={(row) => {
          const number = kind.numberOf(row);
          const toggle = (checked: boolean): void => setTicked(toggled(ticked, number, checked));
          return [
            kind.isSelectable(row) && tickBox(`Select ${kind.unit} ${number}`, tickedSet.has(number), toggle),
            ...cells(row),
          ];
        }}
      />
      {children({ selected, found, clear: () => setTicked([]) })}
    </>
  );
}
