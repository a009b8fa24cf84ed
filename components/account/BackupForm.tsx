import { useState, type ReactNode } from "react";
import { InputError } from "../../credentials-src/core/index.ts";
import { Action } from "../ui/Action.tsx";
import { TextField } from "../ui/fields.tsx";
import { Form } from "../ui/Form.tsx";
import { Notice } from "../ui/Notice.tsx";
import { useTask } from "../ui/use-task.ts";

interface BackupFormProps {
  save: (passphrase: string) => Promise<void>;
  /** The text of the button. */
  action: string;
  /** What to say afterwards. */
  saved: string;
}

export function BackupForm({ save, action, saved }: BackupFormProps): ReactNode {
  const [passphrase, setPassphrase] = useState("");
  const [repeated, setRepeated] = useState("");
  const task = useTask<boolean>();

  async function submit(): Promise<boolean> {
    if (passphrase !== repeated) throw new InputError("bad-passphrase", "The two passphrases differ.");
    await save(passphrase);
    return true;
  }

  if (task.result) {
    return (
      <Notice tone="good">
        <p>{saved}</p>
      </Notice>
    );
  }
  const secret = { type: "password", autoComplete: "new-password" };
  return (
    <Form onSubmit={() => task.run(submit)}>
      <div className="columns">
        <TextField
          {...secret}
          label="New passphrase"
          hint="10 characters or more."
          value={passphrase}
          onChange={setPassphrase}
        />
        <TextField {...secret} label="Repeat the passphrase" value={repeated} onChange={setRepeated} />
      </div>
      <Action type="submit" icon="download" task={task} waiting="Encrypting…">
        {action}
      </Action>
    </Form>
  );
}
