import type { ReactNode } from "react";
import type { Claim, Value } from "../../credentials-src/schema/index.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { valueWords } from "./words.ts";

export function ClaimValue({ claim, value, clipped }: { claim: Claim; value: Value; clipped?: boolean }): ReactNode {
  if (value === null || value === "") return <em className="absent">{valueWords(claim, value) || "empty"}</em>;
  return <Untrusted text={valueWords(claim, value)} clipped={clipped} />;
}
