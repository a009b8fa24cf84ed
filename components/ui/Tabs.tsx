import { useId, useState, type KeyboardEvent, type ReactNode } from "react";

const STEPS: Record<string, number | undefined> = { ArrowRight: 1, ArrowLeft: -1 };

interface TabsProps {
  label: string;
  tabs: [title: string, panel: ReactNode][];
  /** The position of the tab that is open at the start. */
  first?: number;
  onOpen?: (position: number) => void;
}

/** Tabs whose panels load when first opened, and then keep what was typed in them. */
export function Tabs({ label, tabs, first = 0, onOpen }: TabsProps): ReactNode {
  const id = useId();
  const [opened, setOpened] = useState([first]);
  const [current] = opened;

  function open(position: number): void {
    setOpened([...new Set([position, ...opened])]);
    onOpen?.(position);
  }

  function onKeyDown({ key }: KeyboardEvent): void {
    const step = STEPS[key];
    if (!step) return;
    const next = (current + step + tabs.length) % tabs.length;
    open(next);
    document.getElementById(`${id}-tab-${next}`)?.focus();
  }

  return (
    <div className="stack">
      <div className="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
        {tabs.map(([title], i) => (
          <button
            key={title}
            type="button"
            role="tab"
            id={`${id}-tab-${i}`}
            aria-controls={`${id}-panel-${i}`}
            aria-selected={i === current}
            tabIndex={i === current ? 0 : -1}
            onClick={() => open(i)}
          >
            {title}
          </button>
        ))}
      </div>
      {tabs.map(([title, panel], i) => (
        <div
          key={title}
          role="tabpanel"
          id={`${id}-panel-${i}`}
          aria-labelledby={`${id}-tab-${i}`}
          hidden={i !== current}
        >
          {opened.includes(i) && panel}
        </div>
      ))}
    </div>
  );
}
