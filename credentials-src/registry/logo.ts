/** A registry's logo. It is only ever a raster picture: SVG is a document, which can run scripts and fetch files. */
import { base64 } from "@scure/base";
import { imageDimensionsFromData } from "image-dimensions";
import { hexToBytes } from "viem";
import { callNode } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { hasErrorCode, InputError } from "../core/errors.ts";
import { factoryAbi } from "../generated/abi.ts";
import type { Registry } from "./registry.ts";

export const MAX_LOGO_BYTES = 24_000;
/** A few kilobytes can unpack to a picture that fills a phone's memory. */
const MAX_LOGO_SIDE = 1024;

/** Returns a logo's media type, going by its bytes. */
export function checkLogo(bytes: Uint8Array): string {
  const refuse = (cause: string): Error => new InputError("bad-logo", `The logo ${cause}`);
  const remedy = "Save it smaller: 256 by 256 pixels are plenty.";
  if (bytes.length > MAX_LOGO_BYTES)
    throw refuse(`has ${bytes.length} bytes, and can have ${MAX_LOGO_BYTES}. ${remedy}`);
  const { type = "", width = 0, height = 0 } = imageDimensionsFromData(bytes) ?? {};
  if (!["png", "jpeg", "webp"].includes(type) || width * height === 0) {
    throw refuse("is not a PNG, JPEG or WebP picture. Save it as one of those.");
  }
  if (Math.max(width, height) > MAX_LOGO_SIDE) {
    throw refuse(`has ${width} by ${height} pixels, and can have ${MAX_LOGO_SIDE} a side. ${remedy}`);
  }
  return `image/${type}`;
}

/** A registry's logo as a `data:` URL for an `<img>`, or null. Whatever else an admin may have stored there is null too. */
export async function readLogo(registry: Registry): Promise<string | null> {
  const bytes = await readLogoBytes(registry);
  return bytes ? `data:${checkLogo(bytes)};base64,${base64.encode(bytes)}` : null;
}

export async function readLogoBytes({ connection, factory, address, can }: Registry): Promise<Uint8Array | undefined> {
  if (!can.settings) return undefined;
  const call = { address: factory, abi: factoryAbi, functionName: "logoOf", args: [address] } as const;
  const bytes = hexToBytes(await callNode(readContract(connection.client, call)));
  try {
    checkLogo(bytes);
    return bytes;
  } catch (error) {
    if (hasErrorCode(error, "bad-logo")) return undefined;
    throw error;
  }
}
