/** Conditions on plain JavaScript values. It shares no code with the library or the circuit. */
import fc from "fast-check";
import { getAddress, numberToHex } from "viem";

const [MIN, MAX] = [-(2n ** 63n), 2n ** 63n - 1n];
const [YEAR_1, YEAR_9999] = [-719_162n, 2_932_896n];

const ordered = (min, max, write) => ({
  ordered: true,
  edges: [min, min + 1n, -1n, 0n, 1n, max - 1n, max],
  random: fc.oneof(fc.bigInt(min, max), fc.bigInt(-3n, 3n)),
  write,
});

function writeHundredths(units) {
  const digits = String(units < 0n ? -units : units).padStart(3, "0");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

/** For each type: its edges in ascending order, a source of other values, and how a value is written in JSON. */
export const TYPES = {
  integer: ordered(MIN, MAX, String),
  decimal: { ...ordered(MIN, MAX, writeHundredths), scale: 2 },
  date: ordered(YEAR_1, YEAR_9999, (days) => new Date(Number(days) * 86_400_000).toISOString().slice(0, 10)),
  text: {
    edges: ["", " ", "0", "Zoë", "x".repeat(4096)],
    random: fc.string({ unit: "grapheme", maxLength: 5 }).map((text) => text.normalize("NFC")),
    write: String,
  },
  boolean: { edges: [false, true], random: fc.boolean(), write: Boolean },
  address: {
    edges: [0n, 1n, 2n ** 64n, 2n ** 160n - 1n],
    random: fc.bigInt(0n, 2n ** 160n - 1n),
    write: (number) => getAddress(numberToHex(number, { size: 20 })),
  },
};

const OPERATORS = {
  "=": (value, [operand]) => value === operand,
  "!=": (value, [operand]) => value !== operand,
  "<": (value, [bound]) => value < bound,
  "<=": (value, [bound]) => value <= bound,
  ">": (value, [bound]) => value > bound,
  ">=": (value, [bound]) => value >= bound,
  between: (value, [min, max]) => min <= value && value <= max,
  in: (value, members) => members.includes(value),
  "not in": (value, members) => !members.includes(value),
};

/** An absent claim is null. */
export const evaluate = (value, op, operands) => value !== null && OPERATORS[op](value, operands);
