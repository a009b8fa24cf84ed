import { useEffect, useEffectEvent, useRef, type ReactNode } from "react";
import { InputError } from "../../credentials-src/errors.ts";
import { sleep } from "../../credentials-src/pause.ts";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";
import { findQr } from "./read-qr.ts";

async function scan(video: HTMLVideoElement, signal: AbortSignal): Promise<string> {
  const stream = await openCamera();
  try {
    signal.throwIfAborted();
    video.srcObject = stream;
    for (;;) {
      await sleep(150);
      signal.throwIfAborted();
      const text = video.videoWidth > 0 ? findQr(video, video.videoWidth, video.videoHeight, 100) : undefined;
      if (text !== undefined) return text;
    }
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}

async function openCamera(): Promise<MediaStream> {
  try {
    return await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: { ideal: 1920 } } });
  } catch (error) {
    const cause = (error as Error).name === "NotAllowedError" ? "The camera was not allowed" : "No camera can be used";
    throw new InputError("no-camera", `${cause}. Use a picture of the code, or its link.`);
  }
}

/** Shows the camera's picture until it has read a QR code. The camera is on only while this is rendered. */
export default function Camera({ onText }: { onText: (text: string) => void }): ReactNode {
  const video = useRef<HTMLVideoElement>(null);
  const task = useTask();
  const { run } = task;
  const found = useEffectEvent(onText);
  useEffect(() => {
    const element = video.current;
    if (element) run(async ({ signal }) => found(await scan(element, signal)));
  }, [run]);
  return (
    <>
      <video ref={video} className="camera" hidden={task.error !== undefined} autoPlay muted playsInline />
      <TaskStatus task={task} waiting="Hold the code in front of the camera…" />
    </>
  );
}
