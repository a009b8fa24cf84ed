import encodeQR from "qr";
import { useMemo, type ReactNode } from "react";
import { Notice } from "../ui/Notice.tsx";

function draw(text: string): { size: number; path: string } | undefined {
  try {
    // A screen has no smudges to correct, and the least correction gives the largest squares.
    const rows = encodeQR(text, "raw", { ecc: "low", border: 4 });
    const squares = rows.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : "")));
    return { size: rows.length, path: squares.join("") };
  } catch {
    return undefined;
  }
}

export default function QrCode({ text, label }: { text: string; label: string }): ReactNode {
  const code = useMemo(() => draw(text), [text]);
  if (!code) {
    return (
      <Notice>
        <p>This is too large for a QR code. Send the link or the file instead.</p>
      </Notice>
    );
  }
  return (
    <svg className="qr" role="img" aria-label={label} viewBox={`0 0 ${code.size} ${code.size}`}>
      <path d={code.path} />
    </svg>
  );
}
