import encodeQR from "qr";

/** A QR code for a screen, as an SVG path in a square of `size` units, or undefined if the text is too long for one. */
export function drawQr(text: string): { size: number; path: string } | undefined {
  try {
    // A screen has no smudges to correct, and the least correction gives the largest squares.
    const rows = encodeQR(text, "raw", { ecc: "low", border: 4 });
    const squares = rows.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : "")));
    return { size: rows.length, path: squares.join("") };
  } catch {
    return undefined;
  }
}
