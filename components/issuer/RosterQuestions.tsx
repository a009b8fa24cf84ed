import { useState, type ReactNode } from "react";
import type { RosterPlan } from "../../credentials-src/issuer/index.ts";
import type { Schema } from "../../credentials-src/schema/index.ts";
import { ClaimValue } from "../claims/ClaimValue.tsx";
import { claimLabel, expiryWords } from "../claims/words.ts";
import { Button } from "../ui/Button.tsx";
import { count } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import type { Source } from "./sheet-source.ts";

type Question = RosterPlan["questions"][number];
type Answers = NonNullable<Source["answers"]>;

const REASONS: Record<Question["reason"], string> = {
  "other-values": "has little in common with the person who had that key.",
  "other-key": "looks like someone who had another key.",
  "taken-values": "seems to have swapped values with another row. Was only a part of the list sorted?",
};

interface QuestionsProps {
  schema: Schema;
  questions: Question[];
  answers: Answers | undefined;
  onAnswer: (answers: Answers) => void;
}

/** Asks, one row at a time, whether it is the person whom the registry has. */
export function RosterQuestions({ schema, questions, answers = new Map(), onAnswer }: QuestionsProps): ReactNode {
  const [chosen, setPosition] = useState<number>();
  const open = questions.filter(({ key }) => !answers.has(key));
  const position = chosen ?? questions.indexOf(open[0]);
  const question = questions.at(position);
  function answer(rows: Question[], word: "same" | "new"): void {
    setPosition(undefined);
    onAnswer(new Map([...answers, ...rows.map(({ key }) => [key, word] as const)]));
  }

  if (position < 0 || !question) {
    return (
      <div className="inset row spread">
        <p role="status">You have answered {count(questions.length, "question")}.</p>
        <Button onClick={() => onAnswer(new Map())}>Answer again</Button>
      </div>
    );
  }
  const { row, key, reason, before, after } = question;
  const rekeyed = open.filter((one) => JSON.stringify(one.before.claims) === JSON.stringify(one.after.claims));
  const wasRevoked = before.status === "revoked";
  return (
    <div className="inset stack">
      <div className="stack tight" aria-live="polite">
        <h3>Same person, or someone new?</h3>
        <p>
          Row {row}, with the key <Untrusted text={key} quoted />, {REASONS[reason]}
        </p>
      </div>
      <div className="table-frame">
        <table className="side-by-side" aria-label="Old and new">
          <thead>
            <tr>
              <td />
              <th scope="col">Until now{before.status !== "valid" && ` (${before.status})`}</th>
              <th scope="col">In your list</th>
            </tr>
          </thead>
          <tbody>
            {schema.claims.map((claim) => (
              <tr key={claim.name} className={before.claims[claim.name] === after.claims[claim.name] ? "" : "differs"}>
                <th scope="row">{claimLabel(claim.name)}</th>
                {[before, after].map(({ claims }, i) => (
                  <td key={i}>
                    <ClaimValue claim={claim} value={claims[claim.name]} />
                  </td>
                ))}
              </tr>
            ))}
            <tr className={before.expires === after.expires ? "" : "differs"}>
              <th scope="row">Expires</th>
              <td>{expiryWords(before.expires)}</td>
              <td>{expiryWords(after.expires)}</td>
            </tr>
          </tbody>
        </table>
      </div>
      <div className="columns">
        <div className="stack tight">
          <Button onClick={() => answer([question], "same")}>Same person</Button>
          <p className="hint">
            {wasRevoked
              ? "If you revoked them by hand, they stay revoked."
              : "They keep their credential, with the values in your list."}
          </p>
        </div>
        <div className="stack tight">
          <Button onClick={() => answer([question], "new")}>Someone new</Button>
          <p className="hint">They get their own. Whoever had this key, and is in no other row, is revoked.</p>
        </div>
      </div>
      {rekeyed.length > 1 && (
        <div>
          <Button kind="quiet" onClick={() => answer(rekeyed, "same")}>
            All {rekeyed.length.toLocaleString("en")} whose claims are exactly as before are the same people
          </Button>
        </div>
      )}
      <div className="row spread">
        <p className="hint" role="status">
          Question {position + 1} of {questions.length.toLocaleString("en")}. Nothing is sent until you have answered.
        </p>
        {position > 0 && (
          <Button kind="quiet" icon="back" onClick={() => setPosition(position - 1)}>
            Previous question
          </Button>
        )}
      </div>
    </div>
  );
}
