/** A name or a header in a file could hold codes that a terminal would obey. */
function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, "\ufffd");
}

/** A result, on standard output. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** Progress, a note or a refusal, on standard error. */
export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** Why a command ends. It may quote a misplaced URL, whole or cut short, and never shows the password. */
export function refuse(text: string): void {
  note(`mcflow: ${text.replace(/(rediss?:\/+).*([@…])/gi, "$1***$2")}`);
}

/** A measured value, to the digits that a person reads. */
export function figure(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));
}

export function change(name: string, { before, after }: { before: number; after: number }): string {
  return `${name} ${figure(before)} → ${figure(after)}`;
}

/** One row of a table. */
export function columns(...cells: unknown[]): string {
  return cells.map((cell) => ` ${String(cell).padStart(11)}`).join("");
}
