import { malformed, MAX_DOCUMENT_LENGTH, type Noun } from "./document.ts";

/** The text of a request or a response from a stranger. It stops reading as soon as that is longer than any document. */
export async function readBody(noun: Noun, { body }: Pick<Body, "body">): Promise<string> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  for (let next = await reader?.read(); next?.done === false; next = await reader?.read()) {
    text += next.value;
    if (text.length > MAX_DOCUMENT_LENGTH) throw malformed(noun, `it is longer than ${MAX_DOCUMENT_LENGTH} characters`);
  }
  return text;
}
