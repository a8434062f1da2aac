// Small helpers for the page's elements. Text only ever becomes text nodes.

import type { Bytes } from "./files/text";

export function byId<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function button(className: string, label: string, onClick: () => void): HTMLButtonElement {
  return Object.assign(element("button", className, label), { type: "button", onclick: onClick });
}

export function onClick(id: string, action: () => void): HTMLButtonElement {
  return Object.assign(byId(id, HTMLButtonElement), { onclick: action });
}

/** As the source of an image, an SVG can run no script and fetch nothing. */
export function imageSource(svg: string): string {
  return `data:image/svg+xml,${encodeURIComponent(svg)}`;
}

export function download(name: string, content: string | Bytes): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name.split("/").pop() }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A button that stands in for a key. It leaves the focus where it is, or a phone would put its keyboard away. */
export function onKey(id: string, action: () => void): void {
  onClick(id, action).onmousedown = (event) => event.preventDefault();
}

/** Keeps the classes with which the style sheet fades each edge of a box that more can be scrolled past. */
export function showWhereCut(box: HTMLElement): void {
  const look = (): void => {
    const { scrollTop, scrollLeft, scrollHeight, scrollWidth, clientHeight, clientWidth } = box;
    const hidden = {
      top: scrollTop,
      left: scrollLeft,
      bottom: scrollHeight - clientHeight - scrollTop,
      right: scrollWidth - clientWidth - scrollLeft,
    };
    for (const [edge, pixels] of Object.entries(hidden)) box.classList.toggle(`cut-${edge}`, pixels > 4);
  };
  box.classList.add("fading");
  box.onscroll = look;
  new ResizeObserver(look).observe(box);
  new MutationObserver(look).observe(box, { childList: true });
}

/** As the visitor's keyboard has it. */
export const MODIFIER = /Mac|iPhone|iPad/.test(navigator.platform) ? "⌘" : "Ctrl";
