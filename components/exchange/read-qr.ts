import decodeQR from "qr/decode.js";
import { InputError } from "../../credentials-src/core/index.ts";

/** A photo is scaled down to this many pixels a side. */
const MAX_SIDE = 2400;

/** The text of the QR code in a picture or a video's frame, if it has one. `patience` is in milliseconds. */
export function findQr(source: CanvasImageSource, width: number, height: number, patience: number): string | undefined {
  const scale = Math.min(1, MAX_SIDE / Math.max(width, height));
  const canvas = Object.assign(document.createElement("canvas"), { width: width * scale, height: height * scale });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  if (!context) return undefined;
  try {
    // What is transparent would otherwise read as black.
    context.fillStyle = "white";
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.drawImage(source, 0, 0, canvas.width, canvas.height);
    return decodeQR(context.getImageData(0, 0, canvas.width, canvas.height), { effort: Infinity, timeLimit: patience });
  } catch {
    return undefined;
  }
}

export async function readQrPicture(file: File): Promise<string> {
  const picture = await createImageBitmap(file).catch(() => undefined);
  if (!picture) throw new InputError("bad-picture", "That picture cannot be opened. Use a PNG or JPEG file.");
  const text = findQr(picture, picture.width, picture.height, 5000);
  picture.close();
  if (text === undefined) throw new InputError("no-qr-code", "No QR code could be read in that picture.");
  return text;
}
