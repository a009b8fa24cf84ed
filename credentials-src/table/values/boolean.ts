import { quote } from "../../core/errors.ts";
import { CellProblem } from "./context.ts";

// With what spreadsheets write in other languages.
const TRUE = new Set(
  "true t yes y 1 1.0 on wahr ja j vrai oui o verdadero sí si sì s vero verdadeiro sim waar tak ano kyllä igen evet да".split(
    " ",
  ),
);
const FALSE = new Set(
  "false f no n 0 0.0 off falsch nein faux non falso não onwaar nee nej nei nie ne ei nem hayır нет".split(" "),
);

export function readBoolean(text: string): boolean {
  const word = text.normalize("NFKC").toLowerCase();
  if (TRUE.has(word) || FALSE.has(word)) return TRUE.has(word);
  throw new CellProblem(`${quote(text)} is not true or false. Write true, false, yes, no, 1 or 0.`);
}
