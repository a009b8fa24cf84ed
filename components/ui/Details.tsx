import type { ReactNode } from "react";

export function Details({ title, open, children }: { title: string; open?: boolean; children: ReactNode }): ReactNode {
  return (
    <details open={open}>
      <summary>{title}</summary>
      <div className="stack">{children}</div>
    </details>
  );
}
