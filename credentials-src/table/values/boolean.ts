import { quote } from "../../core/errors.ts";
import { CellProblem } from "./context.ts";

// With what spreadsheets write in other languages.
const TRUE = new Set("true t yes y 1 1.0 on wahr ja vrai oui verdadero sí si sì vero verdadeiro sim waar".split(" "));
const FALSE = new Set("false f no n 0 0.0 off falsch nein faux non falso não onwaar nee".split(" "));

export function readBoolean(text: string): boolean {
  const word = text.normalize("NFKC").toLowerCase();
  if (TRUE.has(word) || FALSE.has(word)) return TRUE.has(word);
  throw new CellProblem(`${quote(text)} is not true or false. Write true, false, yes, no, 1 or 0.`);
}
