import type { ReactNode } from "react";
import { cardIn, parseCard } from "../../credentials-src/identity/index.ts";
import { Pickers } from "../exchange/Pickers.tsx";
import { TextArea } from "../ui/fields.tsx";

interface HolderFieldProps {
  label: string;
  hint: string;
  value: string;
  onChange: (value: string) => void;
}

function addressOnCard(text: string): string | undefined {
  try {
    return parseCard(cardIn(text)).address;
  } catch {
    return undefined;
  }
}

/** Takes a card, a link that carries one, or an address. */
export function HolderField({ hint, ...field }: HolderFieldProps): ReactNode {
  const address = addressOnCard(field.value);
  return (
    <div className="stack tight">
      <TextArea
        {...field}
        rows={2}
        hint={address ? `This is the card of ${address}. Check that it is theirs.` : hint}
      />
      <Pickers onText={(text) => field.onChange(cardIn(text))} />
    </div>
  );
}
