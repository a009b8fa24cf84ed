import type { ReactNode } from "react";
import { visible } from "../../credentials-src/core/index.ts";
import { Select } from "../ui/fields.tsx";
import { shorten } from "../ui/text.ts";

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

export function KeySelect(props: Pick<ColumnSelectProps, "titles" | "value" | "onChange">): ReactNode {
  return (
    <ColumnSelect
      {...props}
      label="Key column"
      hint="It tells people apart when you choose the list again, so pick one that stays the same. Without one, every row needs a card."
    />
  );
}
