/** An element of index.html. */
export function byId<T extends HTMLElement = HTMLInputElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** A new element. Strings among its children are text, whatever they hold. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function show(selector: string, isShown: boolean): void {
  for (const found of document.querySelectorAll<HTMLElement>(selector)) found.hidden = !isShown;
}

/** A measured value, to the digits that a person reads. */
export function figure(value: number, digits = 4): string {
  if (value > 0 && value < 1e-3) return Number(value.toPrecision(digits)).toExponential();
  return value.toLocaleString("en", {
    maximumSignificantDigits: Math.max(digits, Math.ceil(Math.log10(value + 1)) || 1),
  });
}

/** A time or a radius, without the last bits that a product of floats leaves. */
export function exact(value: number): number {
  return Number(value.toPrecision(12));
}

export function download(name: string, bytes: Uint8Array): void {
  const href = URL.createObjectURL(new Blob([bytes as BlobPart], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
