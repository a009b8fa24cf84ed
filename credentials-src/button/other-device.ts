import type { Reply, Verifier } from "../website/messages.ts";
import { create, createSvg } from "./dom.ts";
import type { Texts } from "./texts.ts";

const POLL_INTERVAL = 1000;
/** How often the site may say that it is unavailable before the visitor is told. */
const MAX_FAILURES = 8;

/** Shows a QR code until another device has answered, and then asks for the code that it shows. */
export async function askOtherDevice(root: ShadowRoot, verifier: Verifier, texts: Texts): Promise<Reply> {
  const asked = await verifier({ action: "ask", mode: "qr" });
  if (asked.status !== "asked") return asked;
  const { state, qr } = asked;
  if (!qr) return { status: "failed", reason: "bad-call", message: texts.tooLong };

  const picture = { viewBox: `0 0 ${qr.size} ${qr.size}`, role: "img", "aria-label": texts.qrLabel };
  const cancel = create("button", { type: "button" }, texts.cancel);
  const instruction = create("p", { role: "status" }, texts.scan);
  const form = create("form", {}, instruction, createSvg("svg", picture, createSvg("path", { d: qr.path })), cancel);
  const dialog = root.appendChild(create("dialog", { part: "dialog", "aria-label": texts.otherDevice }, form));

  async function waitForAnswer(): Promise<Reply> {
    for (let failures = 0; ;) {
      await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL));
      if (!dialog.open) return { status: "declined" };
      // The request expires, so a site that is out of reach for a moment is simply asked again.
      const reply = await verifier({ action: "poll", state }).catch(() => undefined);
      if (!reply || (reply.status === "failed" && reply.reason === "unavailable" && ++failures < MAX_FAILURES))
        continue;
      if (reply.status !== "waiting") return reply;
      if (reply.wasDeclined) instruction.textContent = texts.phoneDeclined;
    }
  }

  async function confirm(): Promise<Reply> {
    const input = create("input", { inputmode: "numeric", autocomplete: "one-time-code", required: "" });
    const problem = create("p", { role: "alert" });
    const submit = create("button", { part: "button" }, texts.confirm);
    // The QR code stays, since the answer may be that of a stranger who saw it.
    instruction.textContent = texts.notYours;
    form.prepend(create("label", {}, texts.codeLabel, input), problem, submit);
    for (;;) {
      input.select();
      input.focus();
      await new Promise((resolve) => form.addEventListener("submit", resolve, { once: true }));
      const reply = await verifier({ action: "confirm", state, code: input.value });
      if (reply.status !== "failed" || reply.reason !== "wrong-code") return reply;
      problem.textContent = reply.message;
    }
  }

  try {
    form.onsubmit = (event) => event.preventDefault();
    cancel.onclick = () => dialog.close();
    dialog.showModal();
    return await Promise.race([
      waitForAnswer().then((reply) => (reply.status === "answered" ? confirm() : reply)),
      new Promise<Reply>((resolve) => (dialog.onclose = () => resolve({ status: "declined" }))),
    ]);
  } finally {
    dialog.close();
    dialog.remove();
  }
}
