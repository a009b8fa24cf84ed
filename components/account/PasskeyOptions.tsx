import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { NoPasskeys, requirePasskeys } from "../../credentials-src/identity/index.ts";
import { CopyButton } from "../exchange/CopyButton.tsx";
import { Notice } from "../ui/Notice.tsx";
import { IN_PASSKEY, TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask } from "../ui/use-task.ts";
import { AccountOption } from "./AccountOption.tsx";
import type { PasskeyChoice } from "./keys.ts";

/** Why no passkey can work in this browser: as known beforehand, or as an attempt's error has shown. */
export function useNoPasskeys(error: unknown): NoPasskeys | undefined {
  const query = useQuery({
    queryKey: ["passkeys"],
    queryFn: () => requirePasskeys().then(() => true),
    staleTime: Infinity,
  });
  return [query.error, error].find((one): one is NoPasskeys => one instanceof NoPasskeys && one.culprit !== "manager");
}

/** After a password manager has failed, the same browser can save a passkey elsewhere. */
export function OtherManager({ error }: { error: unknown }): ReactNode {
  return (
    error instanceof NoPasskeys &&
    error.culprit === "manager" && (
      <p>
        Nothing is used up. Make a passkey again, and in the prompt choose another place for it, such as this device's
        own password manager or your phone. You can delete the one that did not work.
      </p>
    )
  );
}

/** Says why, and offers the way to a browser in which they work. */
export function OtherBrowser({ cause, children }: { cause: NoPasskeys; children?: ReactNode }): ReactNode {
  const named = location.href.replace(/\/\/(127\.0\.0\.1|\[::1\])/, "//localhost");
  return (
    <Notice tone="warning">
      <p role="status">
        <strong>Passkeys do not work here.</strong> {cause.message} {children}
      </p>
      {cause.culprit === "browser" && (
        <>
          <p>
            Open this page in an up-to-date Chrome, Safari or Firefox: look for “Open in browser” in the menu, or paste
            its link there.
          </p>
          <div className="row">
            <CopyButton text={location.href}>Copy this page's link</CopyButton>
          </div>
        </>
      )}
      {cause.culprit === "address" && named !== location.href && (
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
  if (cause) return <OtherBrowser cause={cause} />;

  function choose(choice: PasskeyChoice): void {
    task.run(async ({ signal }) => {
      await (await import("./keys.ts")).unlockByPasskey(choice, signal);
      onChosen?.();
    });
  }

  return (
    <>
      <p>Have you been here before, on any device? A new passkey does not open what you got with an earlier one.</p>
      <div className="options">
        <AccountOption name="Use my passkey" hint="I have been here before" onClick={() => choose("any")} />
        <AccountOption name="Make a passkey" hint="this is my first time" onClick={() => choose("new")} />
      </div>
      <TaskStatus task={task} waiting={IN_PASSKEY} />
      <OtherManager error={task.error} />
    </>
  );
}
