import { useState, type ReactNode } from "react";
import { MAIL_HEAD_BYTES } from "../../credentials-src/email/index.ts";
import { Button } from "../ui/Button.tsx";
import { Details } from "../ui/Details.tsx";
import { TextArea } from "../ui/fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { Form } from "../ui/Form.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";

export type Mail = Uint8Array | string;

const HOW_TO_SAVE = {
  Gmail: "In a computer's browser, open the mail, press the three dots beside Reply, and choose “Download message”.",
  Outlook:
    "In a browser, open the mail, press the three dots, and choose “Download”, as EML. Outlook can rewrite a mail " +
    "that it saves, and its .msg files never work. If yours is refused, choose “View”, then “View message source”, " +
    "and paste that below, or send the mail to another provider.",
  "Apple Mail": "On a Mac, select the mail, choose “File”, then “Save As”, and the format “Raw Message Source”.",
};

/** Says how to save a mail, and takes it as a file or as text. It shows what `onMail` throws. */
export function MailFile({ onMail }: { onMail: (mail: Mail, signal: AbortSignal) => Promise<void> | void }): ReactNode {
  const [pasted, setPasted] = useState("");
  const task = useTask();

  function take(given: File | string): void {
    task.run(async ({ signal }) => {
      // One byte more tells the reader that the file goes on.
      const mail =
        typeof given === "string" ? given : new Uint8Array(await given.slice(0, MAIL_HEAD_BYTES + 1).arrayBuffer());
      await onMail(mail, signal);
    });
  }

  return (
    <>
      <div className="stack tight">
        {Object.entries(HOW_TO_SAVE).map(([program, steps]) => (
          <Details key={program} title={`In ${program}`}>
            <p>{steps}</p>
          </Details>
        ))}
      </div>
      <div>
        <FileButton kind="primary" onFile={take}>
          Choose the saved mail
        </FileButton>
      </div>
      <TaskStatus task={task} waiting="Checking the mail on this device…" />
      <Details title="Paste it instead">
        <Form onSubmit={() => take(pasted)}>
          <TextArea label="The mail's source" hint="Its headers are enough." value={pasted} onChange={setPasted} />
          <div>
            <Button type="submit" busy={task.busy}>
              Check it
            </Button>
          </div>
        </Form>
      </Details>
    </>
  );
}
