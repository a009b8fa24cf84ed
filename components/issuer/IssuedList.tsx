import { useQuery } from "@tanstack/react-query";
import { useMemo, useState, type ReactNode } from "react";
import { listIssued, type IssuedCredential, type IssuedCredentials } from "../../credentials-src/registry/issued.ts";
import { writeIssued } from "../../credentials-src/table/write.ts";
import { Status } from "../claims/Status.tsx";
import { Button } from "../ui/Button.tsx";
import { TextField } from "../ui/fields.tsx";
import { download } from "../ui/files.ts";
import { toggled } from "../ui/lists.ts";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { PagedTable } from "../ui/PagedTable.tsx";
import { Panel } from "../ui/Panel.tsx";
import { count } from "../ui/text.ts";
import { credentialCells, credentialHeaders } from "./credential-cells.tsx";
import type { IssuerProps } from "./issuer-props.ts";
import { ReplaceDialog } from "./ReplaceDialog.tsx";
import { RevokeDialog } from "./RevokeDialog.tsx";

export function IssuedList(issuer: IssuerProps): ReactNode {
  const { session, registry } = issuer;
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
              <Credentials {...issuer} credentials={data.credentials} />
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

/** Text without case and accents, so that "zoe" finds Zoë. */
function fold(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

function search(credentials: IssuedCredential[], text: string): IssuedCredential[] {
  const words = fold(text).split(/\s+/).filter(Boolean);
  if (words.length === 0) return credentials;
  return credentials.filter(({ holder, claims, expires, status }) => {
    // An address has almost any few digits in it, so only its start counts.
    const values = fold([...Object.values(claims), expires, status === "valid" ? "active" : status].join("\n"));
    return words.every((word) => values.includes(word) || (word.startsWith("0x") && fold(holder).startsWith(word)));
  });
}

function Credentials({ credentials, ...issuer }: IssuerProps & { credentials: IssuedCredential[] }): ReactNode {
  const { schema } = issuer.registry;
  const [text, setText] = useState("");
  const [ticked, setTicked] = useState<number[]>([]);
  const [dialog, setDialog] = useState<"revoke" | "replace">();
  const [done, setDone] = useState<string>();
  const found = useMemo(() => search(credentials, text).toReversed(), [credentials, text]);
  const tickedSet = new Set(ticked);
  const selected = credentials.filter(({ index }) => tickedSet.has(index));
  const live = found.filter(({ status }) => status !== "revoked").map(({ index }) => index);

  function finish(message: string): void {
    setDialog(undefined);
    setTicked([]);
    setDone(message);
  }

  const dialogProps = { ...issuer, onDone: finish, onClose: () => setDialog(undefined) };
  const tickBox = (label: string, checked: boolean, onChange: (checked: boolean) => void): ReactNode => (
    <input type="checkbox" aria-label={label} checked={checked} onChange={({ target }) => onChange(target.checked)} />
  );
  return (
    <>
      <TextField
        label="Search"
        type="search"
        hint={`${count(found.length, "credential")} found.`}
        value={text}
        onChange={setText}
      />
      <PagedTable
        label="Issued credentials"
        headers={[
          <>
            <span className="unseen">Selected</span>
            {tickBox(
              "Select all that were found",
              live.length > 0 && live.every((index) => tickedSet.has(index)),
              (all) => setTicked(all ? live : []),
            )}
          </>,
          "Entry",
          "Status",
          ...credentialHeaders(schema.claims),
        ]}
        rows={found}
        cells={({ index, status, ...credential }) => [
          status !== "revoked" &&
            tickBox(`Select entry ${index}`, tickedSet.has(index), (checked) =>
              setTicked(toggled(ticked, index, checked)),
            ),
          index,
          <Status status={status} />,
          ...credentialCells(schema.claims, credential),
        ]}
      />
      <div className="row">
        <Button busy={selected.length === 0} onClick={() => setDialog("revoke")}>
          Revoke {selected.length > 0 && `${selected.length} `}selected
        </Button>
        <Button busy={selected.length !== 1} onClick={() => setDialog("replace")}>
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
      {dialog === "revoke" && <RevokeDialog {...dialogProps} credentials={selected} />}
      {dialog === "replace" && <ReplaceDialog {...dialogProps} credential={selected[0]} />}
    </>
  );
}
