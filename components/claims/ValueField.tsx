import type { ReactNode } from "react";
import type { Claim } from "../../credentials-src/schema/index.ts";
import { visible } from "../../credentials-src/core/index.ts";
import { Select, TextField } from "../ui/fields.tsx";
import { count } from "../ui/text.ts";

const NO_CHOICE = ["", "Choose…"] as const;
const YES_OR_NO = [NO_CHOICE, ["true", "Yes"], ["false", "No"]] as const;

interface ValueFieldProps {
  claim: Claim;
  label: ReactNode;
  value: string;
  onChange: (value: string) => void;
}

/** The input for a value of a claim's type. Empty text stands for no value. */
export function ValueField({ claim: { type, scale = 0, values }, ...field }: ValueFieldProps): ReactNode {
  if (values)
    return <Select {...field} options={[NO_CHOICE, ...values.map((value) => [value, visible(value)] as const)]} />;
  if (type === "boolean") return <Select {...field} options={YES_OR_NO} />;
  if (type === "date") return <TextField {...field} type="date" max="9999-12-31" />;
  if (type === "decimal") return <TextField {...field} hint={`Up to ${count(scale, "digit")} after the point.`} />;
  return <TextField {...field} placeholder={type === "address" ? "0x…" : undefined} />;
}
