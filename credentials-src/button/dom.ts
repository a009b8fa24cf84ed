/** The button's looks. Nothing here is parsed from text, so that it works under any Content Security Policy. */

const CSS = `
  :host { display: inline-block; max-width: 100% }
  [hidden] { display: none !important }
  div, form { display: flex; flex-wrap: wrap; align-items: center; gap: .5em 1em }
  button, input { font: inherit; min-height: 2.75em; box-sizing: border-box; border-radius: .6em }
  button { padding: .4em .2em; border: 0; background: none; color: inherit; text-decoration: underline; cursor: pointer }
  button[part~=button] { padding: .4em 1.2em; background: #3743c8; color: #fff; font-weight: 600; text-decoration: none }
  p { margin: .4em 0 0 }
  p:empty { margin: 0 }
  dialog { box-sizing: border-box; width: min(30em, 100% - 1em); padding: 1em; border: 1px solid #7d8498; border-radius: 1em;
    background: #fff; color: #171a26; color-scheme: light; text-align: center }
  dialog::backdrop { background: #0a0c1499 }
  form { flex-direction: column }
  svg { width: min(100%, 70vh); forced-color-adjust: none; background: #fff; shape-rendering: crispEdges }
  input { display: block; width: 7em; margin: .5em auto 0; border: 1px solid #7d8498; font-size: 1.5em; text-align: center }`;

export function attachStyledShadow(host: HTMLElement): ShadowRoot {
  const [root, sheet] = [host.attachShadow({ mode: "open" }), new CSSStyleSheet()];
  sheet.replaceSync(CSS);
  root.adoptedStyleSheets = [sheet];
  return root;
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function createSvg(tag: string, attributes: Record<string, string>, ...children: Node[]): Element {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill<E extends Element>(element: E, attributes: Record<string, string>, children: (Node | string)[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
