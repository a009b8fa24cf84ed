/** Years of two digits. What a date means settles most, and the issuer is asked about the rest. */
import { quote } from "../../core/errors.ts";
import { dateToDays } from "../../schema/time.ts";
import { isBirthTitle, mayBeExpiry } from "../titles.ts";
import { CellProblem, type Context } from "./context.ts";

const SHORT_YEAR = /^\d\d?([-/. ]) ?(?:\d\d?|\p{L}+\.?)\1 ?(\d\d)$/u;

const OLDEST_AGE = 120;
/** An expiry is taken to lie between so many years ago and so many to come. */
const EXPIRY_SPAN = { back: 20, ahead: 50 };

type Dated = Pick<Context, "conventions" | "report"> & { title: string };

/** A date with its year in four digits, if it ends in one of two. Without `dated` any century will do. */
export function withCentury(text: string, dated?: Dated): string {
  const digits = SHORT_YEAR.exec(text)?.[2];
  // 27-12-31 may have its year first.
  if (digits === undefined || dateToDays(`20${text}`) !== undefined) return text;
  return text.slice(0, -2) + (dated ? chooseYear(Number(digits), text, dated) : `20${digits}`);
}

function chooseYear(digits: number, text: string, { conventions, report, title }: Dated): number {
  const now = new Date().getUTCFullYear();
  const from = (first: number): number => first + ((digits - (first % 100) + 100) % 100);
  const [past, near] = [from(now - 99), from(now - EXPIRY_SPAN.back)];
  const isBirth = isBirthTitle(title);
  const { firstYear } = conventions.options;
  const settled = (year: number, how: string): number => {
    report.note(`Years of two digits in ${quote(title)} were read as ${how}.`);
    return year;
  };
  if (isBirth && now - past + 100 > OLDEST_AGE) return settled(past, "those of the living");
  if (!isBirth && mayBeExpiry(title) && near < now + EXPIRY_SPAN.ahead) return settled(near, "near the present");
  if (firstYear !== undefined) return settled(from(firstYear), `${firstYear} to ${firstYear + 99}`);

  const choices = [now - 99, isBirth ? now - OLDEST_AGE : now - EXPIRY_SPAN.back];
  throw new CellProblem(
    `${quote(text)} has a year of two digits, which leaves the century open. Write it in full, or say which hundred ` +
      `years are meant (${choices.map((first) => `--first-year ${first} for ${first} to ${first + 99}`).join(", or ")}).`,
    { option: "firstYear", choices: choices.map(String) },
  );
}
