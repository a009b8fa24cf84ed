import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { ZkcredError } from "../../credentials-src/core/index.ts";
import { requirePasskeys } from "../../credentials-src/identity/index.ts";
import { CopyButton } from "../exchange/CopyButton.tsx";
import { Notice } from "../ui/Notice.tsx";
import { IN_PASSKEY, TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";
import { AccountOption } from "./AccountOption.tsx";
import type { PasskeyChoice } from "./keys.ts";

/** Why passkeys do not work here: as known beforehand, or as an attempt's error has shown. */
export function useNoPasskeys(error: unknown): ZkcredError | undefined {
  const query = useQuery({
    queryKey: ["passkeys"],
    queryFn: () => requirePasskeys().then(() => true),
    staleTime: Infinity,
  });
  return [query.error, error].find(
    (one): one is ZkcredError => one instanceof ZkcredError && one.code === "no-passkeys",
  );
}

/** Says why, and offers the way to a browser in which they work. */
export function NoPasskeys({ cause, children }: { cause: ZkcredError; children?: ReactNode }): ReactNode {
  const named = location.href.replace("//127.0.0.1", "//localhost");
  return (
    <Notice tone="warning">
      <p role="status">
        <strong>Passkeys do not work here.</strong> {cause.message} {children}
      </p>
      {named === location.href ? (
        <>
          <p>
            Open this page in Chrome, Safari or Firefox: look for “Open in browser” in the menu, or paste its link
            there.
          </p>
          <div className="row">
            <CopyButton text={location.href}>Copy this page's link</CopyButton>
          </div>
        </>
      ) : (
        <p>
          <a href={named}>Open this page at localhost</a>
        </p>
      )}
    </Notice>
  );
}

export function PasskeyOptions({ onChosen }: { onChosen?: () => void }): ReactNode {
  const task = useTask();
  const cause = useNoPasskeys(task.error);
  if (cause) return <NoPasskeys cause={cause} />;

  function choose(choice: PasskeyChoice): void {
    task.run(async ({ signal }) => {
      await (await import("./keys.ts")).unlockByPasskey(choice, signal);
      onChosen?.();
    });
  }

  return (
    <>
      <div className="options">
        <AccountOption name="Use my passkey" hint="one that you made on this site" onClick={() => choose("any")} />
        <AccountOption name="Make a passkey" hint="with your fingerprint, face or PIN" onClick={() => choose("new")} />
      </div>
      <TaskStatus task={task} waiting={IN_PASSKEY} />
    </>
  );
}
