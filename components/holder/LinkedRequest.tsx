import { useMemo, type ReactNode } from "react";
import type { PresentationRequest } from "../../credentials-src/request/request.ts";
import type { Session } from "../account/session.ts";
import { Problem } from "../ui/Problem.tsx";
import { Answer } from "./Answer.tsx";
import { readForeignRequest } from "./foreign-request.ts";

function read(text: string): { request?: PresentationRequest; error?: unknown } {
  try {
    return { request: readForeignRequest(text) };
  } catch (error) {
    return { error };
  }
}

export default function LinkedRequest({ session, text }: { session: Session; text: string }): ReactNode {
  const { request, error } = useMemo(() => read(text), [text]);
  return request ? <Answer key={text} session={session} request={request} /> : <Problem error={error} />;
}
