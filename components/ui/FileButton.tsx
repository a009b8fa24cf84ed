import type { ReactNode } from "react";
import { Icon } from "./Icon.tsx";

interface FileButtonProps {
  kind?: "primary" | "secondary";
  accept?: string;
  disabled?: boolean;
  onFile: (file: File) => void;
  children: ReactNode;
}

export function FileButton({ kind = "secondary", onFile, children, ...props }: FileButtonProps): ReactNode {
  return (
    <label className={`button ${kind} file-button`}>
      <Icon name="file" />
      {children}
      <input
        type="file"
        {...props}
        onChange={({ target }) => {
          const file = target.files?.[0];
          if (file) onFile(file);
          // Otherwise choosing the same file again, once it is mended, would do nothing.
          target.value = "";
        }}
      />
    </label>
  );
}
