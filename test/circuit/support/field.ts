import { invert, mod as residue } from "@noble/curves/abstract/modular.js";
import { FIELD_ORDER } from "../../../credentials-src/core/field.ts";

export const mod = (value) => residue(value, FIELD_ORDER);

export const divide = (a, b) => mod(a * invert(mod(b), FIELD_ORDER));

/** Weights for three neighbouring options that add up to 1, average to the middle position, and blend to `target`. */
export function blend([left, middle, right], target) {
  const outer = divide(target - middle, left + right - 2n * middle);
  return [outer, mod(1n - 2n * outer), outer];
}
