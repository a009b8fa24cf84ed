import type { ReactNode } from "react";

/** One of the accounts, or ways to an account, that the picker offers. */
export function AccountOption(props: { name: string; hint: string; onClick: () => void }): ReactNode {
  return (
    <button type="button" className="option" onClick={props.onClick}>
      <strong>{props.name}</strong> <span className="hint">{props.hint}</span>
    </button>
  );
}
