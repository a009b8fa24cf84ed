import type { ReactNode } from "react";
import { visible } from "../../credentials-src/core/index.ts";
import { Button } from "../ui/Button.tsx";
import { shorten } from "../ui/text.ts";
import { ColumnSelect, KeySelect } from "./ColumnSelect.tsx";
import type { SchemaDraft } from "./schema-draft.ts";

/** The columns of a spreadsheet that are no claims: its key, its expiry and its cards, and those that stay on the device. */
export function SheetColumns({
  draft,
  onChange,
}: {
  draft: SchemaDraft;
  onChange: (draft: SchemaDraft) => void;
}): ReactNode {
  const { claims, sheet } = draft;
  if (!sheet) return null;
  const titles = sheet.found.map(({ title }) => title);
  const used = [sheet.holder, sheet.expires, ...claims.map(({ column }) => column)];
  const unused = sheet.found.filter(({ title }) => !used.includes(title));
  const select = (role: "key" | "holder" | "expires"): Parameters<typeof KeySelect>[0] => ({
    titles,
    value: sheet[role],
    onChange: (title) => onChange({ ...draft, sheet: { ...sheet, [role]: title } }),
  });
  return (
    <>
      <div className="columns">
        <KeySelect {...select("key")} />
        <ColumnSelect
          {...select("expires")}
          automatic="Not chosen"
          label="Expiry column"
          hint="With none, the credentials never expire."
        />
        <ColumnSelect
          {...select("holder")}
          label="Card column"
          hint="Only for people who have sent you a card. All others get a link."
        />
      </div>
      {unused.length > 0 && (
        <fieldset>
          <legend>Not in the credential</legend>
          <p className="hint">These columns never reach the chain. Press one to make it a claim.</p>
          <div className="row">
            {unused.map(({ title, claim }) => (
              <Button
                key={claim.name}
                icon="plus"
                onClick={() => onChange({ ...draft, claims: [...claims, { ...claim, column: title }] })}
              >
                {shorten(visible(title), 40)}
              </Button>
            ))}
          </div>
        </fieldset>
      )}
    </>
  );
}
