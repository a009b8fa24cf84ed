import { useQuery } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";
import { listIssued, type IssuedCredential, type IssuedCredentials } from "../../credentials-src/issuer/issued.ts";
import { writeIssued } from "../../credentials-src/table/write.ts";
import { Status } from "../claims/Status.tsx";
import { Button } from "../ui/Button.tsx";
import { download } from "../ui/files.ts";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { fold, SelectableTable, type RowKind, type Selection } from "../ui/SelectableTable.tsx";
import { count } from "../ui/text.ts";
import { credentialCells, credentialHeaders } from "./credential-cells.tsx";
import type { IssuerProps } from "./issuer-props.ts";
import { ReplaceDialog } from "./ReplaceDialog.tsx";
import { RevokeDialog } from "./RevokeDialog.tsx";

const CREDENTIALS: RowKind<IssuedCredential> = {
  noun: "credential",
  unit: "entry",
  numberOf: ({ index }) => index,
  isSelectable: ({ status }) => status !== "revoked",
  has({ holder, claims, expires, status }, word) {
    const values = fold([...Object.values(claims), expires, status === "valid" ? "active" : status].join("\n"));
    // An address has almost any few digits in it, so only its start counts.
    return values.includes(word) || (word.startsWith("0x") && fold(holder).startsWith(word));
  },
};

export function IssuedList(issuer: IssuerProps): ReactNode {
  const { session, registry } = issuer;
  const { claims } = registry.schema;
  const issued = useQuery({
    queryKey: ["issued", session.id, registry.address],
    queryFn: ({ signal }) => listIssued(registry, session.identity, { signal }),
    // It decrypts every record.
    refetchOnWindowFocus: false,
  });
  return (
    <Panel title="Issued credentials">
      <Loaded query={issued} waiting="Reading and decrypting the registry…">
        {(data) => (
          <>
            <Gaps {...data} />
            {data.credentials.length > 0 ? (
              <SelectableTable
                label="Issued credentials"
                kind={CREDENTIALS}
                rows={data.credentials}
                headers={["Entry", "Status", ...credentialHeaders(claims)]}
                cells={({ index, status, ...credential }) => [
                  index,
                  <Status status={status} />,
                  ...credentialCells(claims, credential),
                ]}
              >
                {(selection) => <Actions {...issuer} {...selection} />}
              </SelectableTable>
            ) : (
              <p className="muted">You have issued nothing from this registry yet.</p>
            )}
          </>
        )}
      </Loaded>
    </Panel>
  );
}

function Gaps({ problems, unreadable }: IssuedCredentials): ReactNode {
  if (problems.length === 0 && unreadable === 0) return null;
  return (
    <Notice tone="warning">
      {unreadable > 0 && <p>Not shown: {count(unreadable, "credential")} that an earlier owner did not hand over.</p>}
      {problems.slice(0, 10).map(({ index, message }) => (
        <p key={index}>
          Entry {index}: {message}
        </p>
      ))}
      {problems.length > 10 && <p>{count(problems.length - 10, "more entry", "more entries")} cannot be read.</p>}
    </Notice>
  );
}

function Actions({ selected, found, clear, ...issuer }: IssuerProps & Selection<IssuedCredential>): ReactNode {
  const { schema } = issuer.registry;
  // The dialog keeps what was selected, since that stops being selectable as soon as it is revoked.
  const [dialog, setDialog] = useState<{ action: "revoke" | "replace"; credentials: IssuedCredential[] }>();
  const [done, setDone] = useState<string>();

  function finish(message: string): void {
    setDialog(undefined);
    clear();
    setDone(message);
  }

  const dialogProps = { ...issuer, onDone: finish, onClose: () => setDialog(undefined) };
  return (
    <>
      <div className="row">
        <Button busy={selected.length === 0} onClick={() => setDialog({ action: "revoke", credentials: selected })}>
          Revoke {selected.length > 0 && `${selected.length} `}selected
        </Button>
        <Button busy={selected.length !== 1} onClick={() => setDialog({ action: "replace", credentials: selected })}>
          Correct or replace
        </Button>
        <Button
          kind="quiet"
          icon="download"
          onClick={() => download("issued.csv", writeIssued(schema, found.toReversed()))}
        >
          Export as CSV
        </Button>
      </div>
      {done && !dialog && (
        <Notice tone="good">
          <p>{done}</p>
        </Notice>
      )}
      {dialog?.action === "revoke" && <RevokeDialog {...dialogProps} credentials={dialog.credentials} />}
      {dialog?.action === "replace" && <ReplaceDialog {...dialogProps} credential={dialog.credentials[0]} />}
    </>
  );
}
