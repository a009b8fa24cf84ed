/** Which circuits a bundle has: the config's sizes of the presentation circuit, and the circuit for redeeming. */
import { type CircuitSize, REDEEM_CIRCUIT } from "../../credentials-src/keys/index.ts";

export interface NamedSize extends CircuitSize {
  name: string;
}

/** All that it takes to compile one circuit. That for redeeming has no parameters. */
export type CircuitSpec = NamedSize | { name: string };

export const REDEEM: CircuitSpec = { name: REDEEM_CIRCUIT };

export function isSize<Spec extends CircuitSpec>(spec: Spec): spec is Spec & NamedSize {
  return "depth" in spec;
}

export function specsOf({ circuits }: { circuits: NamedSize[] }): CircuitSpec[] {
  return [...circuits, REDEEM];
}

/** Leaves out every other member. */
export function specOf(spec: CircuitSpec): CircuitSpec {
  if (!isSize(spec)) return { name: spec.name };
  const { name, depth, claims, comparisons, sets } = spec;
  return { name, depth, claims, comparisons, sets };
}
