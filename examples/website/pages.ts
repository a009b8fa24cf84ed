import type { Verdict } from "zk-credentials-db";

export const STYLE = `
  body { max-width: 40rem; margin: 0 auto; padding: 1rem; background: #fbf8f1; color: #22201b; font: 1.1rem/1.5 Georgia, serif }
  nav { display: flex; flex-wrap: wrap; gap: .5rem 1.5rem; padding-bottom: 1rem; border-bottom: 3px double }
  nav a:first-child { margin-right: auto; font-weight: bold }
  a { color: #14513c }
  code { overflow-wrap: anywhere }
  footer { margin-top: 3rem; font-size: .9rem }
  button, zkcred-button::part(button) { min-height: 2.75em; padding: .4em 1.2em; border: 0; border-radius: .2em;
    background: #14513c; color: #fff; font: inherit; cursor: pointer }`;

export const SCRIPT = `
  for (const button of document.querySelectorAll("[data-sign-out]")) {
    button.onclick = () => fetch(button.dataset.signOut, { method: "DELETE" }).then(() => location.reload());
  }`;

export function homePage(): string {
  return page(
    "Welcome to the Boathouse",
    `<p>This site learns neither your name nor your date of birth.</p>
    <p><a href="/members">Sign in as a member</a>, or <a href="/bar">show that you are old enough for the bar</a>.</p>`,
  );
}

export function membersPage(verdict?: Verdict): string {
  if (!verdict) {
    return page(
      "Members",
      `<p>Your membership is your password.</p>${button("/api/member", "Sign in with a credential")}`,
    );
  }
  return page(
    "You are signed in",
    `<p>You hold “${escape(verdict.credentials[0].name)}”. This site knows you only as:</p>
    <p><code>${verdict.pseudonym}</code></p>
    <button data-sign-out="/api/member">Sign out</button>`,
  );
}

export function barPage(verdict?: Verdict): string {
  if (!verdict) {
    return page(
      "The bar",
      `<p>This page is for those who are 18 or older.</p>${button("/api/adult", "Prove that I am 18")}`,
    );
  }
  return page(
    "Tonight at the bar",
    `<p>Cider from the orchard, and a stout for those who rowed in the rain.</p>
    <button data-sign-out="/api/adult">Forget my age</button>`,
  );
}

export function notFoundPage(): string {
  return page("There is no such page", `<p><a href="/">Go to the start</a></p>`);
}

/** The handler serves the button's script. An empty `next` loads this page again once the answer is accepted. */
function button(endpoint: string, label: string): string {
  return `<script type="module" src="${endpoint}"></script>
    <zkcred-button endpoint="${endpoint}" next="">${label}</zkcred-button>`;
}

function page(title: string, content: string): string {
  return `<!doctype html>
    <html lang="en">
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title} · The Boathouse</title>
    <link rel="stylesheet" href="/style.css">
    <script type="module" src="/sign-out.js"></script>
    <nav><a href="/">The Boathouse</a> <a href="/members">Members</a> <a href="/bar">Bar</a></nav>
    <main><h1>${title}</h1>${content}</main>
    <footer>A made-up site that shows how to ask for credentials.</footer>
    </html>`;
}

/** An issuer chose the text. */
function escape(text: string): string {
  return text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}
