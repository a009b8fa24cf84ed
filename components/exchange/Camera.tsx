import { useEffect, useEffectEvent, useRef, type ReactNode } from "react";
import { InputError, sleep } from "../../credentials-src/core/index.ts";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";
import { findQr } from "./read-qr.ts";

interface CameraProps {
  /** Gets each picture's code, or nothing if it has none. The next picture waits for it. */
  onPicture: (text: string | undefined) => unknown;
  facing?: "environment" | "user";
}

async function scan(video: HTMLVideoElement, { onPicture, facing }: CameraProps, signal: AbortSignal): Promise<void> {
  // A phone takes the camera away while the page is in the background.
  for (;;) {
    const stream = await openCamera(facing);
    try {
      signal.throwIfAborted();
      video.srcObject = stream;
      do {
        await sleep(120, signal);
        if (video.videoWidth > 0 && !document.hidden)
          await onPicture(findQr(video, video.videoWidth, video.videoHeight, 100));
      } while (stream.active || document.hidden);
    } finally {
      for (const track of stream.getTracks()) track.stop();
    }
  }
}

async function openCamera(facingMode = "environment"): Promise<MediaStream> {
  try {
    return await navigator.mediaDevices.getUserMedia({ video: { facingMode, width: { ideal: 1920 } } });
  } catch (error) {
    const cause = (error as Error).name === "NotAllowedError" ? "The camera was not allowed" : "No camera can be used";
    throw new InputError("no-camera", `${cause}. Use a picture of the code, or its link.`);
  }
}

/** Shows the camera's picture and looks for QR codes in it. The camera is on only while this is rendered. */
export default function Camera({ onPicture, facing }: CameraProps): ReactNode {
  const video = useRef<HTMLVideoElement>(null);
  const task = useTask();
  const { run } = task;
  const report = useEffectEvent(onPicture);
  useEffect(() => {
    const element = video.current;
    if (element) run(({ signal }) => scan(element, { onPicture: (text) => report(text), facing }, signal));
  }, [run, facing]);
  return (
    <>
      <video ref={video} className="camera" hidden={task.error !== undefined} autoPlay muted playsInline />
      {task.error !== undefined && <TaskStatus task={task} />}
    </>
  );
}
