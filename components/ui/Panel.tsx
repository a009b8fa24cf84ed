import { useId, type ReactNode } from "react";

/** A `ref` for a heading that replaces what the user just pressed, so that keyboard and screen reader go on from it. */
export function takeFocus(element: HTMLElement | null): void {
  element?.focus();
}

interface PanelProps {
  title: string;
  intro?: ReactNode;
  focus?: boolean;
  className?: string;
  children: ReactNode;
}

export function Panel({ title, intro, focus, className = "", children }: PanelProps): ReactNode {
  const id = useId();
  return (
    <section className={`panel stack ${className}`} aria-labelledby={id}>
      <div className="stack tight">
        <h2 id={id} tabIndex={-1} ref={focus ? takeFocus : undefined}>
          {title}
        </h2>
        {intro && <p className="muted">{intro}</p>}
      </div>
      {children}
    </section>
  );
}
