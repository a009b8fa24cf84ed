/** Which of a list's columns, or of a schema's claims, hold people's names. Values decide, and titles break ties. */
import { foldName } from "./schema.ts";

export interface TextColumn {
  title: string;
  /** One for each person. Empty text stands for no value. */
  texts: string[];
}

const NAME_TITLE =
  /name|naam|navn|namn|nimi|^nom|pr[ée]nom|cognome|apel+ido|imię|nazwisko|jméno|příjmení|név|имя|фамилия|фио|氏名|姓|名前/;
const GIVEN_TITLE = /first|given|^fore|^voo?r|^pr[ée]nom|^nombre$|^nome$|^f[oö]rna|^etu|imię|^jméno|kereszt|^имя/;
const OTHER_TITLE =
  /user|file|team|club|compan|course|parent|guardian|contact|bank|account|konto|street|level|tier|status|type|categor|class|group|role|grade|rank|country/;

const SAMPLE_SIZE = 1000;

/** The columns that make up a person's name, that of the given name first: none, one or two. */
export function findNames<Column extends TextColumn>(columns: Column[]): Column[] {
  const worded = columns.flatMap((column) => {
    const sample = column.texts.slice(0, SAMPLE_SIZE);
    const [title, texts] = [foldName(column.title), sample.filter(Boolean)];
    const are = (pattern: RegExp): boolean => texts.filter((text) => pattern.test(text)).length >= 0.75 * texts.length;
    if (2 * texts.length <= sample.length || OTHER_TITLE.test(title) || !are(/^(?=.*\p{L})[^@]{1,100}$/u)) return [];
    const isProper = are(/^(?!\p{Ll})[\p{L}\p{M} .,'’-]+$/u);
    const isFull = are(/[ ,](?:\p{Lu}|\p{Lo})\S*$/u);
    return { column, title, isProper, isFull, count: texts.length, sameness: sameness(texts) };
  });

  // A family shares a surname, so a few rows that are alike do not speak against a title.
  const titled = worded.filter(({ title, count, sameness }) => NAME_TITLE.test(title) && (count < 6 || sameness < 0.5));
  const varied = worded.filter(({ isProper, sameness }) => isProper && sameness <= 0.1);
  const first =
    titled.find(({ title }) => GIVEN_TITLE.test(title)) ??
    titled.at(0) ??
    varied.find(({ isFull }) => isFull) ??
    varied.at(0);
  if (!first || first.isFull) return first ? [first.column] : [];
  const next = columns[columns.indexOf(first.column) + 1];
  const second =
    titled.find((other) => other !== first) ??
    worded.find(
      ({ column, isProper, count, sameness }) =>
        !titled.length && column === next && isProper && sameness <= (count < 6 ? 0.5 : 0.3),
    );
  return second ? [first.column, second.column] : [first.column];
}

/** The chance that two of the texts, picked at random, are equal. */
export function sameness(texts: string[]): number {
  const counts = new Map<string, number>();
  let pairs = 0;
  for (const text of texts) {
    const earlier = counts.get(text) ?? 0;
    pairs += earlier;
    counts.set(text, earlier + 1);
  }
  return pairs && (2 * pairs) / (texts.length * (texts.length - 1));
}
