import type { ComponentProps, ReactNode } from "react";
import { Icon, type IconName } from "./Icon.tsx";

interface ButtonProps extends ComponentProps<"button"> {
  kind?: "primary" | "secondary" | "quiet" | "danger";
  icon?: IconName;
  /** Ignores presses. Unlike `disabled`, it keeps the keyboard's focus. */
  busy?: boolean;
}

export function Button({ kind = "secondary", icon, busy, onClick, children, ...props }: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      className={`button ${kind}`}
      aria-disabled={busy || undefined}
      onClick={busy ? (event) => event.preventDefault() : onClick}
      {...props}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}
