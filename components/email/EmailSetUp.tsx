import { useState, type ReactNode } from "react";
import {
  createEmailRegistry,
  DEFAULT_LIFETIME_DAYS,
  readSample,
  setUpEmail,
} from "../../credentials-src/email/index.ts";
import type { Registry } from "../../credentials-src/registry/index.ts";
import type { Session } from "../account/session.ts";
import { getConnection } from "../site/connection.ts";
import { refresh } from "../site/queries.ts";
import { go } from "../site/routes.ts";
import { Action } from "../ui/Action.tsx";
import { Button } from "../ui/Button.tsx";
import { Choice, TextField } from "../ui/fields.tsx";
import { Form } from "../ui/Form.tsx";
import { Notice } from "../ui/Notice.tsx";
import { IN_WALLET } from "../ui/TaskStatus.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { useTask } from "../ui/use-task.ts";
import { DkimFields } from "./DkimFields.tsx";
import { emailBundle } from "./email-keys.ts";
import { MailFile, type Mail } from "./MailFile.tsx";

interface SetUpProps {
  session: Session;
  registry?: Registry;
}

type Sample = ReturnType<typeof readSample> & { mail: Mail };

/** Creates a registry that enrols by e-mail, or sets that up in one that exists. */
export default function EmailSetUp(props: SetUpProps): ReactNode {
  const [sample, setSample] = useState<Sample>();
  if (sample) return <Terms {...props} sample={sample} onBack={() => setSample(undefined)} />;
  return (
    <>
      <p>
        Not every domain can be used, so start with a sample. Send any mail from the domain to an address outside it,
        and save the copy that arrives. It stays on this device.
      </p>
      <MailFile onMail={(mail) => setSample({ ...readSample(mail), mail })} />
    </>
  );
}

function Terms({ session, registry, sample, onBack }: SetUpProps & { sample: Sample; onBack: () => void }): ReactNode {
  const { domain, selector, mail } = sample;
  const [record, setRecord] = useState({ selector, record: "" });
  const [days, setDays] = useState(String(DEFAULT_LIFETIME_DAYS));
  const [oncePerAddress, setOncePerAddress] = useState(false);
  const task = useTask();

  function create(): void {
    task.run(async (job) => {
      const terms = { domain, dkim: [record], sample: mail, lifetimeDays: Number(days), oncePerAddress };
      // Whoever wrote the site has accepted its keys, and every page warns of development keys.
      const options = { ...job, ...terms, keys: emailBundle(), allowDevelopmentKeys: true };
      const wallet = await session.wallet();
      if (registry) return setUpEmail(registry, wallet, options).then(refresh);
      const { address } = await createEmailRegistry(await getConnection(), wallet, session.identity, options).finally(
        refresh,
      );
      await go({ path: "/registry/", query: { address } });
    });
  }

  return (
    <Form onSubmit={create}>
      <Notice tone="good">
        <p>
          The sample is signed by{" "}
          <strong>
            <Untrusted text={domain} />
          </strong>
          , in a way that can be proved.
        </p>
        <div>
          <Button onClick={onBack}>Use another sample</Button>
        </div>
      </Notice>
      <DkimFields domain={domain} value={record} onChange={setRecord} />
      <TextField label="Days that a credential lasts" type="number" value={days} onChange={setDays} />
      <Choice
        label="One credential at a time for each address."
        hint="A vote needs this. The price: anyone who guesses an address can tell whether it has enrolled, and can often trace a vote that follows right on it. Credentials that the registry has already do not count. It cannot be changed later."
        checked={oncePerAddress}
        onChange={setOncePerAddress}
      />
      <Action kind="primary" type="submit" task={task} waiting={IN_WALLET}>
        {registry ? "Set up e-mail" : "Create e-mail registry"}
      </Action>
      <p className="hint">It takes {registry ? "two" : "three"} transactions.</p>
    </Form>
  );
}
