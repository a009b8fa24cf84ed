/** Films of phones that are held up to a door, for Chromium's fake camera. */
import { writeFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { chromiumOptions } from "../../../scripts/chromium.ts";

const [WIDTH, HEIGHT] = [640, 480];

/** A camera's picture of a QR code: 300 px wide, out of focus, turned and tilted, on a phone of grey contrast. */
export async function photograph(page, svg, { turn = 12, tilt = 20 } = {}) {
  await page.setViewportSize({ width: WIDTH, height: HEIGHT });
  const style = `width: 300px; height: 300px; background: #d8d8d8; fill: #282828; filter: blur(1px);
    transform: perspective(700px) rotateY(${tilt}deg) rotateX(${tilt / 2}deg) rotate(${turn}deg)`;
  await page.setContent(`<body style="margin: 0; height: 100vh; display: grid; place-items: center; background: #555">
    <div style="${style}">${svg}</div>`);
  const luma = await page.evaluate(
    async (png) => {
      const picture = await createImageBitmap(new Blob([Uint8Array.fromBase64(png)]));
      const context = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
      context.drawImage(picture, 0, 0);
      return Uint8Array.from(
        context.getImageData(0, 0, picture.width, picture.height).data.filter((_, i) => i % 4 === 1),
      ).toBase64();
    },
    (await page.screenshot()).toString("base64"),
  );
  return Buffer.from(luma, "base64");
}

/** Writes scenes, each a picture or none and its length in seconds, as a YUV4MPEG2 file of a frame a second. */
export function writeFilm(path, scenes) {
  const frame = (luma = Buffer.alloc(WIDTH * HEIGHT, 85)) => [
    Buffer.from("FRAME\n"),
    luma,
    Buffer.alloc((WIDTH * HEIGHT) / 2, 128),
  ];
  const frames = scenes.flatMap(([luma, seconds]) => Array.from({ length: seconds }, () => frame(luma)).flat());
  writeFileSync(
    path,
    Buffer.concat([Buffer.from(`YUV4MPEG2 W${WIDTH} H${HEIGHT} F1:1 Ip A1:1 C420jpeg\n`), ...frames]),
  );
}

/** The film is read anew whenever a page opens the camera. */
export function launchWithCamera(film) {
  const { args, ...options } = chromiumOptions();
  const camera = [
    "--use-fake-device-for-media-stream",
    "--use-fake-ui-for-media-stream",
    `--use-file-for-fake-video-capture=${film}`,
  ];
  return chromium.launch({ ...options, args: [...args, ...camera] });
}
