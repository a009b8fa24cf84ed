import type { Reply, Verifier } from "../website/messages.ts";
import { attachStyledShadow, create } from "./dom.ts";
import { askOtherDevice } from "./other-device.ts";
import { askInPopup, openPopup } from "./popup.ts";
import { askByRedirect, takeResponse } from "./redirect.ts";
import { TEXTS, type Texts } from "./texts.ts";

/**
 * `<zkcred-button endpoint="/api/adult">`. It fires `verified`, `declined` or `failed`, with the `Outcome` as `detail`.
 * After `verified` it goes to the address in its attribute `next`, if it has one.
 */
export interface ZkcredButton extends HTMLElement {
  /** Takes the place of `endpoint` on a site with no server: see `createPageVerifier`. */
  verifier?: Verifier;
  /** Replaces any of the button's words. */
  texts?: Partial<Texts>;
}

declare global {
  interface HTMLElementTagNameMap {
    "zkcred-button": ZkcredButton;
  }
}

const TAG = "zkcred-button";

/** A page with two handlers may load the script from each. */
export function defineButton(): void {
  if (customElements.get(TAG)) return;

  // A server has no HTMLElement to extend, so the class cannot stand at the top.
  class Button extends HTMLElement implements ZkcredButton {
    #verifier?: Verifier;
    #texts = TEXTS;
    #isBusy = false;
    #popup: Window | null = null;
    readonly #root = attachStyledShadow(this);
    readonly #label = create("slot");
    readonly #other = create("button", { type: "button", part: "other-device" });
    readonly #status = create("p", { role: "status", part: "status" });

    constructor() {
      super();
      const main = create("button", { type: "button", part: "button" }, this.#label);
      this.#root.append(create("div", {}, main, this.#other), this.#status);
      main.onclick = () => (this.#isBusy ? this.#popup?.focus() : this.#run(() => this.#askHere()));
      this.#other.onclick = () => this.#isBusy || this.#run(() => askOtherDevice(this.#root, this.#call, this.#texts));
      // What a page set before the element was defined hides the setters.
      for (const name of ["texts", "verifier"] as const) {
        const { value } = Object.getOwnPropertyDescriptor(this, name) ?? {};
        if (value && Reflect.deleteProperty(this, name)) Reflect.set(this, name, value);
      }
    }

    set verifier(verifier: Verifier | undefined) {
      this.#verifier = verifier;
      this.connectedCallback();
    }

    set texts(texts: Partial<Texts> | undefined) {
      this.#texts = { ...TEXTS, ...texts };
      this.connectedCallback();
    }

    connectedCallback(): void {
      // The page gets the time to add its listeners, and the parser that to add the attributes.
      setTimeout(() => {
        this.#label.textContent = this.#texts.label;
        this.#other.textContent = this.#texts.otherDevice;
        this.#other.hidden = !this.hasAttribute("endpoint");
        const canVerify = this.isConnected && (this.#verifier ?? this.hasAttribute("endpoint"));
        const response = canVerify && takeResponse(this.#name, this.#call, this.#texts);
        if (response) void this.#run(() => response);
      });
    }

    get #name(): string {
      return this.getAttribute("endpoint") ?? this.id;
    }

    readonly #call: Verifier = async (call) => {
      if (this.#verifier) return this.#verifier(call);
      const init = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(call) };
      const response = await fetch(this.#name, init);
      // An error page is the site's own trouble, and not that of the visitor's connection.
      return response
        .json()
        .catch(() => ({ status: "failed", reason: "unavailable", message: this.#texts.unavailable }));
    };

    async #askHere(): Promise<Reply> {
      // On a phone a popup is another tab, from which people do not find their way back.
      const popup = (this.#popup = matchMedia("(pointer: coarse)").matches ? null : openPopup());
      if (popup) this.#status.textContent = this.#texts.inPopup;
      return (popup && (await askInPopup(popup, this.#call))) || askByRedirect(this.#name, this.#call);
    }

    async #run(work: () => Promise<Reply>): Promise<void> {
      const texts = this.#texts;
      this.#isBusy = true;
      this.#status.textContent = texts.working;
      const reply = await work().catch((error: unknown) => {
        console.warn(TAG, error);
      });
      this.#isBusy = false;
      const detail = reply?.status
        ? reply
        : ({
            status: "failed",
            reason: "unavailable",
            message: texts[this.#verifier ? "unavailable" : "unreachable"],
          } as const);
      // The page is on its way to the app, and may come back as it is by the Back button.
      this.#status.textContent = "";
      if (detail.status === "failed")
        this.#status.textContent = detail.reason === "stale" ? texts.stale : detail.message;
      else if (detail.status === "verified" || detail.status === "declined")
        this.#status.textContent = texts[detail.status];
      else return;

      const next = this.getAttribute("next");
      const goesOn = this.dispatchEvent(new CustomEvent(detail.status, { detail, bubbles: true, cancelable: true }));
      if (detail.status === "verified" && goesOn && next !== null) goTo(new URL(next, location.href));
    }
  }

  customElements.define(TAG, Button);
}

/** An address that differs only in its fragment would not be loaded anew. */
function goTo(next: URL): void {
  const isThisPage = next.href.split("#")[0] === location.href.split("#")[0];
  if (isThisPage) location.reload();
  else location.assign(next);
}
