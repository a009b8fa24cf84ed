import { useId, type ReactNode } from "react";
import { Icon, type IconName } from "../ui/Icon.tsx";

/** One thing that the consent screen has to say. */
export function Term({ icon, title, children }: { icon: IconName; title: string; children: ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="term" role="group" aria-labelledby={id}>
      <Icon name={icon} />
      <div className="stack tight">
        <h3 id={id}>{title}</h3>
        {children}
      </div>
    </div>
  );
}
