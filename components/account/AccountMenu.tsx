import { lazy, useState, type ReactNode } from "react";
import { Button } from "../ui/Button.tsx";
import { Deferred } from "../ui/Deferred.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { shortAddress } from "../ui/text.ts";
import { useAccount } from "./account.ts";
import { lockSession, useSession } from "./session.ts";

const AccountDetails = lazy(() => import("./AccountDetails.tsx"));
const AccountPicker = lazy(() => import("./AccountPicker.tsx"));

export function AccountMenu(): ReactNode {
  const account = useAccount();
  const session = useSession();
  const [isOpen, setOpen] = useState(false);
  const close = (): void => setOpen(false);
  const name =
    account &&
    { wallet: shortAddress(account.address), passkey: "Passkey", file: "Key file", demo: account.name }[account.kind];
  return (
    <div className="account-menu">
      {session && (
        <Button kind="quiet" icon="lock" onClick={lockSession}>
          Lock
        </Button>
      )}
      <Button aria-haspopup="dialog" aria-label={name && `Account: ${name}`} onClick={() => setOpen(true)}>
        {name ?? "Account"}
      </Button>
      {isOpen && (
        <Dialog title="Account" onClose={close}>
          <Deferred>
            {account && <AccountDetails account={account} />}
            <AccountPicker onChosen={close} />
          </Deferred>
        </Dialog>
      )}
    </div>
  );
}
