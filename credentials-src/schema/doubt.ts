import type { Claim } from "./schema.ts";
import type { Value } from "./value.ts";

/** What databases and programs write where there is no value. "NA" is a country's code. */
const NO_VALUE = /^(?:\\N|[<(]?(?:null|nil|none)[>)]?|undefined|NaN|n\/a|\[object Object\])$/i;

/** Why a value that its claim can take is probably a mistake, if it is. */
export function doubtAbout({ name, type, values }: Claim, value: Value): string | undefined {
  if (typeof value !== "string" || values) return undefined;
  if (type === "date" && value <= "1900-01-01") {
    return `The date in ${name} is in or before 1900, and so passes any check of age. Is its year right?`;
  }
  // A spreadsheet takes 1990 for the 1,990th day of its calendar, which starts in 1900 or in 1904.
  if (type === "date" && /^190[59]-(?:0[3-9]|10)/.test(value)) {
    return `The date in ${name} is in ${value.slice(0, 4)}, and so passes any check of age. A spreadsheet makes such a date of a year that is typed alone.`;
  }
  if (type === "date" && value >= "2200" && value !== "9999-12-31") {
    return `The date in ${name} is centuries away. Is its year right?`;
  }
  // Nan is a name.
  if (type === "text" && NO_VALUE.test(value) && value !== "Nan") {
    return `The text in ${name} is a word for no value, such as NULL or \\N, and would be issued as it stands.`;
  }
  return undefined;
}
