import type { ReactNode } from "react";
import { checkMail } from "../../credentials-src/email/index.ts";
import { Panel } from "../ui/Panel.tsx";
import type { EmailProps } from "./email-props.ts";
import { MailFile, type Mail } from "./MailFile.tsx";

export function ChooseMail({
  session,
  registry,
  onChecked,
}: EmailProps & { onChecked: (mail: Mail) => void }): ReactNode {
  async function check(mail: Mail, signal: AbortSignal): Promise<void> {
    await checkMail(registry, session.identity, mail);
    if (!signal.aborted) onChecked(mail);
  }

  return (
    <Panel
      title="2. Save the mail that arrives"
      intro="Take it from the inbox that you wrote to, not from your Sent folder."
    >
      <MailFile onMail={check} />
    </Panel>
  );
}
