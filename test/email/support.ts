import * as email from "../../credentials-src/email/public.ts";
import { bundleFromFolder } from "../../credentials-src/node/index.ts";
import { makeEmailKeys } from "../../toolchain/keys/email-keys.ts";
import { compileStandIn, newFolder } from "../keys/support.ts";
import { DOMAIN, newDkimKey, signMail, writeMail } from "../support/mail.ts";

/**
 * Real Groth16 keys for a circuit with the same public signals and none of the size. test/circuit/mail.test.ts has the
 * constraints, and test/browser/email.spec.ts the real keys.
 */
export async function standInKeys() {
  const folder = newFolder();
  await makeEmailKeys(folder, { compile: compileStandIn });
  return { folder, ...(await bundleFromFolder(folder)) };
}

export const dkimKey = newDkimKey("mail");

/** A new registry that enrols by e-mail, and what holders do with it. */
export async function newEmailRegistry(world, owner, keys, terms = {}) {
  const options = { domain: DOMAIN, dkim: [dkimKey], keys, ...terms };
  const registry = await email.createEmailRegistry(world.connection, owner.wallet, owner.identity, options);
  return officeOf(world, owner, keys, registry);
}

export function officeOf(world, owner, keys, registry) {
  const office = {
    registry,
    mailOf: async ({ identity }, headers, key = dkimKey) =>
      signMail(writeMail((await email.emailCode(registry, identity)).subject, headers), key),
    prove: async (holder, mail) =>
      email.proveEnrolment(registry, holder.identity, mail ?? (await office.mailOf(holder)), {
        keys,
        provers: world.provers,
      }),
    enrol: async (holder, mail) => email.sendEnrolment(registry, owner.wallet, await office.prove(holder, mail)),
  };
  return office;
}
