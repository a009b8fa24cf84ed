import { useState, type ReactNode } from "react";
import type { RosterLink } from "../../credentials-src/issuer/index.ts";
import type { Registry } from "../../credentials-src/registry/index.ts";
import { writeMailMerge, writeQrSheet, type Roster } from "../../credentials-src/table/index.ts";
import { linkTo } from "../site/routes.ts";
import { Button } from "../ui/Button.tsx";
import { Details } from "../ui/Details.tsx";
import { Choice } from "../ui/fields.tsx";
import { download } from "../ui/files.ts";
import { count } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";

/** The open links of a roster, for a mail merge and for printing. */
export function RosterLinks({
  registry,
  roster,
  links,
}: {
  registry: Registry;
  roster: Roster;
  links: RosterLink[];
}): ReactNode {
  const [isOnlyNew, setOnlyNew] = useState(false);
  const [columns, setColumns] = useState<string[]>([]);
  if (links.length === 0) return null;
  const added = links.filter(({ isNew }) => isNew);
  const chosen = (isOnlyNew ? added : links).map((one) => ({
    ...one,
    link: linkTo({ path: "/redeem/", fragment: one.code }),
  }));
  return (
    <div className="inset stack">
      <h3>Hand out {count(chosen.length, "link")}</h3>
      <p>
        Each person opens their own, and has the credential with one press. You need not be online. Whoever has a link
        can take that credential, so keep these files to yourself.
      </p>
      {added.length > 0 && added.length < links.length && (
        <Choice label={`Only the ${count(added.length, "new link")}`} checked={isOnlyNew} onChange={setOnlyNew} />
      )}
      <div className="row">
        <Button
          kind="primary"
          icon="download"
          onClick={() => download("links.csv", writeMailMerge(roster, chosen, { columns }))}
        >
          List for a mail merge
        </Button>
        <Button
          icon="download"
          onClick={() => download("qr-codes.html", writeQrSheet(registry.schema.name, roster, chosen))}
        >
          QR codes to print
        </Button>
      </div>
      <Details title="More columns for the mail merge">
        <p className="hint">It has each person's key, name and e-mail address. Tick what else your letter needs.</p>
        <div className="columns compact">
          {roster.titles.map((title) => (
            <Choice
              key={title}
              label={<Untrusted text={title} clipped />}
              checked={columns.includes(title)}
              onChange={(isWanted) =>
                setColumns(isWanted ? [...columns, title] : columns.filter((other) => other !== title))
              }
            />
          ))}
        </div>
      </Details>
    </div>
  );
}
