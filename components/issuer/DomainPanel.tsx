import { useState, type ReactNode } from "react";
import { parseOrigin } from "../../credentials-src/request/index.ts";
import type { Session } from "../account/session.ts";
import { pinnedDomain, site } from "../site/site.ts";
import { Action } from "../ui/Action.tsx";
import { TextField } from "../ui/fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { download, readTextFile, toJson } from "../ui/files.ts";
import { Form } from "../ui/Form.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { IN_WALLET } from "../ui/TaskStatus.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { useTask } from "../ui/use-task.ts";

/** Writes the file by which a domain names this account as its own. */
export function DomainPanel({ session }: { session: Session }): ReactNode {
  const pinned = pinnedDomain(session.identity.address);
  const [domain, setDomain] = useState(pinned ?? "");
  const [current, setCurrent] = useState<File>();
  const task = useTask<string>();

  async function sign(): Promise<string> {
    const { createDidConfiguration, DID_CONFIGURATION_PATH } = await import("../../credentials-src/standards/index.ts");
    const origin = parseOrigin(domain.trim(), "The domain");
    const earlier = current && (await readTextFile(current));
    const configuration = await createDidConfiguration({ chainId: site().chain.id }, await session.wallet(), origin, {
      earlier,
    });
    download("did-configuration.json", toJson(configuration));
    return origin + DID_CONFIGURATION_PATH;
  }

  return (
    <Panel
      title="Your name"
      intro={
        pinned
          ? `Holders and verifiers on this site see you as ${pinned}. Sign anew each year to keep it so.`
          : "Holders and verifiers see you as an unchecked address. If you have a website, they can see its name instead."
      }
    >
      <Form onSubmit={() => task.run(sign)}>
        <TextField label="Your domain" placeholder="rowing-club.example" value={domain} onChange={setDomain} />
        <div className="row">
          <FileButton accept=".json" onFile={setCurrent}>
            Add to a file that it has already
          </FileButton>
          {current && <Untrusted text={current.name} />}
        </div>
        <Action type="submit" icon="download" task={task} waiting={IN_WALLET}>
          Sign and download
        </Action>
      </Form>
      {task.result && (
        <Notice tone="good">
          <p>
            Put the file on your website at <code>{task.result}</code>. Then ask whoever runs this site to check your
            domain and add it. The file holds no secret, and lasts a year.
          </p>
        </Notice>
      )}
    </Panel>
  );
}
