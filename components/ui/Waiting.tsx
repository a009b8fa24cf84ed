import type { ReactNode } from "react";

export function Waiting({ children = "Loading…" }: { children?: ReactNode }): ReactNode {
  return (
    <p className="waiting" role="status">
      <span className="spinner" />
      {children}
    </p>
  );
}
