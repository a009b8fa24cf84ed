import { useState, type ReactNode } from "react";
import { visible } from "../../credentials-src/core/index.ts";
import { KEY_JOINER } from "../../credentials-src/registry/index.ts";
import type { Proposal, TableOptions } from "../../credentials-src/table/index.ts";
import { Button } from "../ui/Button.tsx";
import { Choice, Select } from "../ui/fields.tsx";
import { shorten } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { keyTitles, type Source } from "./sheet-source.ts";

interface ColumnSelectProps {
  label: string;
  hint?: string;
  titles: string[];
  /** A title, null for no column, or undefined for whichever the reader finds. */
  value: string | null | undefined;
  onChange: (title: string | null | undefined) => void;
  /** What the choice of undefined is called. Without it, that is not offered. */
  automatic?: string;
}

/** Picks one of a file's columns. */
export function ColumnSelect({ titles, value, onChange, automatic, ...field }: ColumnSelectProps): ReactNode {
  const choices = [...(automatic ? [undefined] : []), null, ...new Set(titles)];
  const nameOf = (choice: typeof value): string =>
    choice === null ? "No column" : shorten(visible(choice ?? automatic ?? ""), 50);
  return (
    <Select
      {...field}
      value={String(Math.max(choices.indexOf(value), 0))}
      options={choices.map((choice, i) => [String(i), nameOf(choice)])}
      onChange={(position) => onChange(choices[Number(position)])}
    />
  );
}

/** Picks a roster's key: one column, or several where no one column tells people apart. */
export function KeySelect({
  titles,
  value,
  onChange,
}: Pick<ColumnSelectProps, "titles" | "value" | "onChange">): ReactNode {
  const parts = keyTitles(value, titles);
  const [isAdding, setAdding] = useState(false);
  function set(position: number, title: ColumnSelectProps["value"]): void {
    setAdding(false);
    onChange([...new Set(parts.toSpliced(position, 1, ...(title ? [title] : [])))].join(KEY_JOINER) || null);
  }
  const [first = null, ...further] = parts;
  return (
    <div className="stack tight">
      <ColumnSelect
        titles={titles}
        value={first}
        onChange={(title) => set(0, title)}
        label="Key column"
        hint="It tells people apart when you choose the list again, so pick one that stays the same. Without one, every row needs a card."
      />
      {[...further, ...(isAdding ? [null] : [])].map((title, i) => (
        <ColumnSelect
          key={i}
          label="Together with"
          titles={titles}
          value={title}
          onChange={(other) => set(i + 1, other)}
        />
      ))}
      {first !== null && !isAdding && (
        <div>
          <Button kind="quiet" icon="plus" onClick={() => setAdding(true)}>
            Add a column to the key
          </Button>
        </div>
      )}
    </div>
  );
}

/** Picks the sheets of a workbook that make up the list, if it has several. */
export function SheetChoice({
  sheets,
  source,
  onChange,
}: {
  sheets: Proposal["sheets"];
  source: Source;
  onChange: (options: TableOptions) => void;
}): ReactNode {
  if (sheets.length < 2) return null;
  const chosen = [source.options.sheet ?? sheets.filter(({ isRead }) => isRead).map(({ name }) => name)].flat();
  function set(name: string, isRead: boolean): void {
    const sheet = isRead ? [...chosen, name] : chosen.filter((other) => other !== name);
    if (sheet.length > 0) onChange({ ...source.options, sheet });
  }
  return (
    <fieldset>
      <legend>Sheets in the list</legend>
      {sheets.map(({ name }) => (
        <Choice
          key={name}
          label={<Untrusted text={name} clipped />}
          checked={chosen.includes(name)}
          onChange={(isRead) => set(name, isRead)}
        />
      ))}
    </fieldset>
  );
}
