import { useState, type ReactNode } from "react";
import { shorten, visible } from "./text.ts";

const SHORT_LENGTH = 100;

interface UntrustedProps {
  text: string;
  /** Puts it in quotes, as someone's own word for themselves. */
  quoted?: boolean;
  /** Offers no button to show the rest of a long text, for use inside a link or a label. */
  clipped?: boolean;
}

/** Text that someone else wrote. It cannot spill out of its box, turn its neighbours round or fill the screen. */
export function Untrusted({ text, quoted, clipped }: UntrustedProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const whole = visible(text);
  const short = shorten(whole, SHORT_LENGTH);
  return (
    <>
      <span className="untrusted">
        {quoted && "“"}
        <bdi>{isOpen ? whole : short}</bdi>
        {quoted && "”"}
      </span>
      {short !== whole && !clipped && (
        <button type="button" className="inline-button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {isOpen ? "Show less" : "Show all"}
        </button>
      )}
    </>
  );
}
