import { lazy, useState, type ReactNode } from "react";
import { Button } from "../ui/Button.tsx";
import { Deferred } from "../ui/Deferred.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { readTextFile } from "../ui/files.ts";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";

const Camera = lazy(() => import("./Camera.tsx"));

async function textOf(file: File): Promise<string> {
  return file.type.startsWith("image/") ? (await import("./read-qr.ts")).readQrPicture(file) : readTextFile(file);
}

interface PickersProps {
  onText: (text: string) => void;
  /** Called as soon as the user turns to a file or the camera, which may yet give nothing. */
  onStart?: () => void;
  /** Other buttons for the same row. */
  children?: ReactNode;
}

/** The ways to bring text in without pasting it: a file, a picture of a QR code, or the camera. */
export function Pickers({ onText, onStart, children }: PickersProps): ReactNode {
  const [isScanning, setScanning] = useState(false);
  const task = useTask();

  function read(file: File): void {
    onStart?.();
    task.run(async () => onText(await textOf(file)));
  }

  function startScan(): void {
    onStart?.();
    task.reset();
    setScanning(true);
  }

  function endScan(text: string): void {
    setScanning(false);
    onText(text);
  }

  return (
    <>
      <div className="row">
        {children}
        <Button icon="camera" onClick={startScan}>
          Scan
        </Button>
        <FileButton onFile={read}>File or picture</FileButton>
      </div>
      <TaskStatus task={task} waiting="Reading the file…" />
      {isScanning && (
        <Dialog title="Scan a QR code" onClose={() => setScanning(false)}>
          <Deferred>
            <Camera onPicture={(text) => text !== undefined && endScan(text)} />
            <p className="hint">Hold the code in front of the camera.</p>
          </Deferred>
        </Dialog>
      )}
    </>
  );
}
