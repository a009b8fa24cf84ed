import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { findEmailEnroller, PROOF_KEYS, type Registry } from "../../credentials-src/registry/index.ts";
import { Fact } from "../ui/Facts.tsx";
import { Untrusted } from "../ui/Untrusted.tsx";

/** What holders and verifiers have to know of a registry that enrols by e-mail. */
export default function EmailFacts({ registry }: { registry: Registry }): ReactNode {
  const { data, isError } = useQuery({
    queryKey: ["email-enroller", registry.address],
    queryFn: async () => (await findEmailEnroller(registry)) ?? null,
  });
  if (isError) return <Fact name="By e-mail">Whether it enrols by e-mail could not be read.</Fact>;
  if (!data) return null;
  return (
    <>
      <Fact name="By e-mail">
        Anyone who can send mail from <Untrusted text={data.domain} quoted /> can enrol. The issuer above says which
        keys are that domain's, and the domain itself takes no part.
      </Fact>
      <Fact name="How many">
        {data.oncePerAddress
          ? "One at a time for each address, apart from any that it got before these terms or from the issuer. A person with several addresses can hold several."
          : "One person can hold several, and so count as several people."}
      </Fact>
      {data.proofKeys !== "ceremony" && <Fact name="Its proofs">{PROOF_KEYS[data.proofKeys]}</Fact>}
    </>
  );
}
