import { useState, type ReactNode } from "react";
import { InputError } from "../../credentials-src/core/index.ts";
import { Action } from "../ui/Action.tsx";
import { TextField } from "../ui/fields.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { readTextFile } from "../ui/files.ts";
import { Form } from "../ui/Form.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";
import { useTask } from "../ui/use-task.ts";

export function RestoreForm({ onRestored }: { onRestored?: () => void }): ReactNode {
  const [file, setFile] = useState<File>();
  const [passphrase, setPassphrase] = useState("");
  const task = useTask();

  async function restore(): Promise<void> {
    if (!file) throw new InputError("bad-backup", "Choose your backup file first.");
    await (await import("./keys.ts")).unlockByBackup(await readTextFile(file), passphrase);
    onRestored?.();
  }

  return (
    <Form onSubmit={() => task.run(restore)}>
      <div className="row">
        <FileButton accept=".json" onFile={setFile}>
          Choose backup file
        </FileButton>
        {file && <Untrusted text={file.name} />}
      </div>
      <TextField
        label="The file's passphrase"
        type="password"
        autoComplete="current-password"
        value={passphrase}
        onChange={setPassphrase}
      />
      <Action type="submit" task={task} waiting="Decrypting…">
        Restore
      </Action>
    </Form>
  );
}
