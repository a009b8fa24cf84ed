import { useState, type ReactNode } from "react";
import { Button } from "../ui/Button.tsx";
import { TextArea } from "../ui/fields.tsx";
import { Form } from "../ui/Form.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";
import { Pickers } from "./Pickers.tsx";

interface ReceiveProps {
  label: string;
  action: string;
  /** What it throws is shown under the form, which keeps its text. */
  onText: (text: string) => Promise<void> | void;
  /** Called when the user begins to bring in something else. */
  onStart?: () => void;
}

/** Takes a document by paste, file, picture or camera. */
export function Receive({ label, action, onText, onStart }: ReceiveProps): ReactNode {
  const [pasted, setPasted] = useState("");
  const task = useTask();
  const take = (text: string): void => task.run(async () => onText(text));

  function edit(text: string): void {
    onStart?.();
    setPasted(text);
  }

  return (
    <Form onSubmit={() => take(pasted)}>
      <TextArea
        label={label}
        rows={2}
        placeholder="Paste its link or text"
        value={pasted}
        onChange={edit}
        onFocus={({ target }) => target.select()}
      />
      <Pickers onText={take} onStart={onStart}>
        <Button kind="primary" type="submit" busy={task.busy}>
          {action}
        </Button>
      </Pickers>
      <TaskStatus task={task} waiting="Reading…" />
    </Form>
  );
}
