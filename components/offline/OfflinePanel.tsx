import { useEffect, type ReactNode } from "react";
import { ZkcredError } from "../../credentials-src/core/index.ts";
import { readBundleFile, type Bundle, type BundleFile } from "../../credentials-src/keys/index.ts";
import { getOfflineConnection } from "../site/connection.ts";
import { site } from "../site/site.ts";
import { useStore } from "../site/store.ts";
import { Button } from "../ui/Button.tsx";
import { Notice } from "../ui/Notice.tsx";
import { Panel } from "../ui/Panel.tsx";
import { TaskStatus } from "../ui/TaskStatus.tsx";
import { useTask, type Job } from "../ui/use-task.ts";
import { findRegistration, installOffer, isInstalled, storeApp } from "./installation.ts";

/** Every size's keys, so that the site's host cannot tell which a holder needs. */
async function prepare(job: Job): Promise<true> {
  await storeApp();
  const { bundles, cache } = await getOfflineConnection();
  // The library does without a cache that is full. Here that must not pass for being ready.
  const writes: Promise<void>[] = [];
  const watched = {
    get: cache.get,
    set: (key: string, value: Uint8Array) => (writes[writes.length] = cache.set(key, value)),
  };
  for (const bundle of bundles) {
    for (const file of keyFiles(bundle)) await readBundleFile(bundle, file, { ...job, cache: watched });
  }
  await Promise.all(writes).catch(() => {
    throw new ZkcredError("not-stored", "The proving keys could not be stored. The device may be short of space.");
  });
  return true;
}

function keyFiles({ manifest }: Bundle): BundleFile[] {
  return manifest.circuits.flatMap(({ files }) => [files.witnessProgram, files.provingKey]);
}

/** Readies the device for a door with no signal. An installed app does that by itself, and again after each update. */
export function OfflinePanel(): ReactNode {
  const offer = useStore(installOffer);
  const task = useTask<boolean>();
  const { run } = task;
  useEffect(() => run(async (job) => (isInstalled() || (await findRegistration()) ? prepare(job) : false)), [run]);

  function install(): void {
    void offer?.prompt();
    installOffer.set(undefined);
    if (!task.result) run(prepare);
  }

  const bytes = site()
    .bundles.flatMap(keyFiles)
    .reduce((sum, { storedSize }) => sum + storedSize, 0);
  return (
    <Panel title="With no signal" intro="Keep the app on this device, and you can answer at a door even in a basement.">
      {task.result && (
        <Notice tone="good">
          <p>
            <strong>Ready for use offline.</strong> Open this page before you set out: an answer fails if its issuer has
            revoked anyone's credential since you were last online.
          </p>
        </Notice>
      )}
      <div className="row">
        {offer && (
          <Button kind="primary" icon="plus" onClick={install}>
            Add to the home screen
          </Button>
        )}
        {!task.result && (
          <Button icon="download" busy={task.busy} onClick={() => run(prepare)}>
            Keep on this device ({Math.round(bytes / 1e6)} MB of keys)
          </Button>
        )}
      </div>
      {!offer && !isInstalled() && (
        <p className="hint">For an icon, choose “Add to Home Screen” in the browser's menu, and unlock there once.</p>
      )}
      <TaskStatus task={task} waiting="Storing the app…" onCancel={task.reset} />
    </Panel>
  );
}
