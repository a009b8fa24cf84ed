import { useMemo, type ReactNode } from "react";
import { drawQr } from "../../credentials-src/core/index.ts";
import { Notice } from "../ui/Notice.tsx";

export default function QrCode({ text, label }: { text: string; label: string }): ReactNode {
  const code = useMemo(() => drawQr(text), [text]);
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
