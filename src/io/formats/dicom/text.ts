/** The character sets of DICOM (PS3.3, C.12.1.1.2), as the web's decoders call them. */
import { latin1Of, textOf } from "../../bytes.js";

/** By the number in "ISO_IR 144": the decoder, and the escape sequence that switches to it within a value. */
const SETS: Readonly<Record<string, readonly [decoder: string, escape: string]>> = {
  100: ["latin1", "-A"],
  101: ["iso-8859-2", "-B"],
  109: ["iso-8859-3", "-C"],
  110: ["iso-8859-4", "-D"],
  144: ["iso-8859-5", "-L"],
  127: ["iso-8859-6", "-G"],
  126: ["iso-8859-7", "-F"],
  138: ["iso-8859-8", "-H"],
  148: ["iso-8859-9", "-M"],
  203: ["iso-8859-15", "-b"],
  166: ["tis-620", "-T"],
  13: ["shift_jis", ")I"],
  149: ["euc-kr", "$)C"],
  58: ["gb18030", "$)A"],
};

const ESCAPE = 0x1b;

/** JIS X 0208 and 0212 lie in the lower half of the bytes. EUC-JP has both in the upper half, the second after 0x8f. */
function kanjiOf(bytes: Uint8Array, prefix: readonly number[]): string {
  const shifted = Array.from(bytes).flatMap((byte, at) => [...(at % 2 === 0 ? prefix : []), byte | 0x80]);
  return new TextDecoder("euc-jp").decode(Uint8Array.from(shifted));
}

/** The text of a value, under the terms of a Specific Character Set. */
export function decodeText(bytes: Uint8Array, terms: string): string {
  const numbers = terms.match(/(?<=IR ?)\d+/g) ?? [];
  // Many programs write UTF-8 where they declare Latin-1 or nothing, which `textOf` sees.
  const declared = numbers.find((number) => number in SETS && number !== "100");
  let decoder = /GB18030|GBK/.test(terms) ? "gb18030" : declared && SETS[declared][0];
  let text = "";
  for (let at = 0, sequence = ""; at < bytes.length; ) {
    const next = bytes.indexOf(ESCAPE, at);
    const run = bytes.subarray(at, next < 0 ? undefined : next);
    if (sequence === "$B" || sequence === "$(D") text += kanjiOf(run, sequence === "$B" ? [] : [0x8f]);
    else text += decoder ? new TextDecoder(decoder).decode(run) : textOf(run);
    if (next < 0) break;
    sequence = /^[ -/]*[0-~]/.exec(latin1Of(bytes, next + 1, next + 4))?.[0] ?? "";
    decoder = Object.values(SETS).find(([, known]) => known === sequence)?.[0] ?? decoder;
    at = next + 1 + sequence.length;
  }
  return text;
}
