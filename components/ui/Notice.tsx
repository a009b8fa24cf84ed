import type { ReactNode } from "react";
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
