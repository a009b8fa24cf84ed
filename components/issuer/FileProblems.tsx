import type { ReactNode } from "react";
import { formatProblem, type TableOptions, type TableProblem } from "../../credentials-src/table/index.ts";
import { printable, visible } from "../../credentials-src/core/index.ts";
import { Button } from "../ui/Button.tsx";
import { download } from "../ui/files.ts";
import { Notice } from "../ui/Notice.tsx";
import { PagedTable } from "../ui/PagedTable.tsx";
import { count, shorten } from "../ui/text.ts";

/** Columns are chosen in a form of their own. */
const QUESTIONS: Partial<Record<NonNullable<TableProblem["option"]>, string>> = {
  dateOrder: "How are the dates written?",
  decimalMark: "What stands before the decimals?",
  encoding: "Which encoding does the file have?",
  firstYear: "Which years are meant?",
  sheet: "Which sheet has the credentials?",
};

const ANSWERS = new Map([
  ["dateOrder dmy", "Day first"],
  ["dateOrder mdy", "Month first"],
  ["decimalMark .", "A point"],
  ["decimalMark ,", "A comma"],
]);

/** A message names the command's option that settles it. Here the buttons do. */
const COMMAND_HINT = / \(--[a-z-]+[^)]*\)/g;

interface FileProblemsProps {
  problems: TableProblem[];
  onAnswer: (answer: TableOptions) => void;
}

export function FileProblems({ problems, onAnswer }: FileProblemsProps): ReactNode {
  const questions = new Map(
    problems.flatMap(({ option, choices }) => (option && QUESTIONS[option] && choices ? [[option, choices]] : [])),
  );
  return (
    <>
      <Notice tone="bad">
        <p>The file has {count(problems.length, "problem")}. Nothing is issued while one remains.</p>
      </Notice>
      {[...questions].map(([option, choices]) => (
        <fieldset key={option}>
          <legend>{QUESTIONS[option]}</legend>
          <div className="row">
            {choices.map((choice) => (
              <Button
                key={choice}
                onClick={() => onAnswer({ [option]: option === "firstYear" ? Number(choice) : choice })}
              >
                {option === "firstYear"
                  ? `${choice} to ${Number(choice) + 99}`
                  : (ANSWERS.get(`${option} ${choice}`) ?? shorten(visible(choice), 40))}
              </Button>
            ))}
          </div>
        </fieldset>
      ))}
      <PagedTable
        label="Problems"
        headers={["Row", "Column", "Problem"]}
        rows={problems}
        cells={({ line, column, message }) => [
          line,
          column,
          <p className="sentence">{printable(message).replace(COMMAND_HINT, "")}</p>,
        ]}
      />
      <div>
        <Button icon="download" onClick={() => download("problems.txt", problems.map(formatProblem).join("\n"))}>
          Save this list
        </Button>
      </div>
    </>
  );
}
