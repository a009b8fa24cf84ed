import { parseCondition } from "../../../credentials-src/request/condition-text.ts";
import { compileQuery } from "../../../credentials-src/request/query.ts";
import { parseSchema } from "../../../credentials-src/schema/schema.ts";
import { encodeValue } from "../../../credentials-src/schema/value.ts";

/** 32 optional integers, c0 to c31. */
export const schema = parseSchema({
  name: "Squares",
  claims: Array.from({ length: 32 }, (_, i) => ({ name: `c${i}`, type: "integer", optional: true })),
});

/** Each claim is the square of its position, except that c7 is absent. */
export const claims = Object.fromEntries(schema.claims.map(({ name }, i) => [name, i === 7 ? null : String(i * i)]));

export const encode = (number) => encodeValue(schema.claims[0], String(number));

export function ask(where, reveal = []) {
  return compileQuery(schema, { reveal, where: where.map((text) => parseCondition(schema, text)) });
}
