import type { ReactNode } from "react";
import { printable } from "../../credentials-src/core/index.ts";
import { Icon, type IconName } from "./Icon.tsx";

const ICONS = { info: "info", good: "check", warning: "warning", bad: "warning" } satisfies Record<string, IconName>;
const ROLES = { info: undefined, good: "status", warning: undefined, bad: "alert" };

export function Notice({ tone = "info", children }: { tone?: keyof typeof ICONS; children: ReactNode }): ReactNode {
  return (
    <div className={`notice ${tone}`} role={ROLES[tone]}>
      <Icon name={ICONS[tone]} />
      <div className="stack tight">{children}</div>
    </div>
  );
}

/** Messages of the library, which may quote a user's text. */
export function Notes({ notes, tone }: { notes: string[]; tone?: "warning" }): ReactNode {
  if (notes.length === 0) return null;
  return (
    <Notice tone={tone}>
      {[...new Set(notes)].map((note) => (
        <p key={note}>{printable(note)}</p>
      ))}
    </Notice>
  );
}
