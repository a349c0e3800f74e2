/** Bytes and text, with only what both Node and browsers have. */

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** One character for each byte. `TextDecoder`'s "latin1" is another code, Windows-1252. */
export function latin1Of(bytes: Uint8Array, start = 0, end = bytes.length): string {
  const stop = Math.min(end, bytes.length);
  let text = "";
  for (let at = start; at < stop; at += 4096) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, Math.min(at + 4096, stop)));
  }
  return text;
}

export function fromLatin1(text: string): Uint8Array {
  return Uint8Array.from(text, (letter) => letter.charCodeAt(0));
}

/** Headers are UTF-8 today, and were Latin-1 before. */
export function textOf(bytes: Uint8Array): string {
  const text = new TextDecoder().decode(bytes);
  return text.includes("\ufffd") ? latin1Of(bytes) : text;
}

export function fromText(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

export function base64Of(bytes: Uint8Array): string {
  return btoa(latin1Of(bytes));
}

export function fromBase64(text: string): Uint8Array {
  return fromLatin1(atob(text));
}

export function startsWith(bytes: Uint8Array, magic: string, at = 0): boolean {
  return latin1Of(bytes, at, at + magic.length) === magic;
}

export function indexOfText(bytes: Uint8Array, text: string, from = 0): number {
  let at = bytes.indexOf(text.charCodeAt(0), from);
  while (at >= 0 && !startsWith(bytes, text, at)) at = bytes.indexOf(text.charCodeAt(0), at + 1);
  return at;
}

export function lengthOf(parts: readonly Uint8Array[]): number {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

/** A copy of the parts, one after the other, with zeros up to `length`. */
export function concat(parts: readonly Uint8Array[], length = lengthOf(parts)): Uint8Array {
  const whole = new Uint8Array(length);
  let end = 0;
  for (const part of parts) {
    whole.set(part, end);
    end += part.length;
  }
  return whole;
}

/** Whether two values of plain data are equal. */
export function isSame(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}
