import { useState, type ReactNode } from "react";
import { visible } from "../../credentials-src/core/index.ts";
import { shorten } from "./text.ts";

const SHORT_LENGTH = 100;

interface UntrustedProps {
  text: string;
  /** Puts it in quotes, as someone's own word for themselves. */
  quoted?: boolean;
  /** Offers no button to show the rest of a long text, for use inside a link or a label. */
  clipped?: boolean;
}

/** Text that someone else wrote. It cannot hide a character, spill out of its box, turn its neighbours round or fill the screen. */
export function Untrusted({ text, quoted, clipped }: UntrustedProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const whole = visible(text, quoted);
  const short = shorten(whole, SHORT_LENGTH);
  return (
    <>
      <span className="untrusted">
        {quoted && "“"}
        <bdi>
          {(isOpen ? whole : short)
            .split(/(\[U\+\w+\])/)
            .map((part, i) => (i % 2 ? <mark key={i}>{part}</mark> : part))}
        </bdi>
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
