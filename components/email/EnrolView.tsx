import { lazy, type ReactNode } from "react";
import type { EmailSettings } from "../../credentials-src/email/index.ts";
import { useNamePasskeyAfter } from "../account/passkey-name.ts";
import { Unlocked } from "../account/Unlocked.tsx";
import { RegistryFacts } from "../registry/RegistryFacts.tsx";
import { useRegistry, type OpenRegistry } from "../registry/use-registry.ts";
import { useSearchParam } from "../site/location.ts";
import { site } from "../site/site.ts";
import { Details } from "../ui/Details.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { Notice } from "../ui/Notice.tsx";
import { count } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { useEmailSettings } from "./use-email-settings.ts";

const Enrol = lazy(() => import("./Enrol.tsx"));

export default function EnrolView(): ReactNode {
  const address = useSearchParam("registry");
  if (!site().emailKeys) return <Unavailable>This site does not offer credentials from e-mail.</Unavailable>;
  if (address === undefined) return <Unavailable>Open the link that the registry's owner gave you.</Unavailable>;
  return <OfRegistry key={address} address={address} />;
}

function OfRegistry({ address }: { address: string }): ReactNode {
  return <Loaded query={useRegistry(address)}>{(opened) => <Offer {...opened} />}</Loaded>;
}

function Offer({ registry, state }: OpenRegistry): ReactNode {
  useNamePasskeyAfter(registry.schema.name);
  return (
    <Loaded query={useEmailSettings(registry)}>
      {(settings) =>
        settings ? (
          <>
            <Terms settings={settings} />
            <Unlocked purpose="keep the credential">
              {(session) => <Enrol session={session} registry={registry} settings={settings} />}
            </Unlocked>
            <Details title="Who offers this?">
              <RegistryFacts registry={registry} issuer={state.owner} />
            </Details>
          </>
        ) : (
          <Unavailable>This registry does not give credentials for e-mail.</Unavailable>
        )
      }
    </Loaded>
  );
}

function Terms({ settings: { domain, lifetimeDays, oncePerAddress } }: { settings: EmailSettings }): ReactNode {
  return (
    <>
      <p>
        Send one mail, and get a credential which shows that you have an address at{" "}
        <strong>
          <Untrusted text={domain} />
        </strong>
        . It lasts about {count(lifetimeDays, "day")}. The mail that you save stays on this device, and your address is
        not in the credential.
      </p>
      {oncePerAddress && (
        <Notice tone="warning">
          <p>
            <strong>Anyone who guesses your address can tell that you enrolled, and when.</strong> This registry gives
            each address one credential at a time, so you can renew yours only after it has expired. The network's node
            can test the same guess as soon as you choose a mail, and so can a relay.
          </p>
          <p>
            If you vote or show the credential before anyone else has enrolled, that can be traced to your address too.
          </p>
        </Notice>
      )}
    </>
  );
}

function Unavailable({ children }: { children: string }): ReactNode {
  return (
    <Notice tone="warning">
      <p>{children}</p>
    </Notice>
  );
}
