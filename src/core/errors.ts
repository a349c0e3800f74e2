import { shared } from "./shared.js";

/** What a refusal is about. Programs may rely on these; the wording of messages may change. */
export type FlowErrorCode =
  | "INVALID_GRID"
  | "INVALID_OPTION"
  | "UNKNOWN_OPTION"
  | "UNSTABLE_STEP"
  | "CONFLICTING_OPTIONS"
  | "BACKEND_UNAVAILABLE"
  | "LIMIT_EXCEEDED"
  | "UNREADABLE_FILE"
  | "UNSUPPORTED_FILE"
  | "AMBIGUOUS_FILE"
  | "UNWRITABLE_FILE"
  | "INVALID_CHECKPOINT"
  | "QUEUE_FULL"
  | "QUEUE_UNAVAILABLE";

/** Every refusal of bad input. The message names the argument, what is allowed and what came. */
export interface FlowError extends Error {
  readonly name: "FlowError";
  readonly code: FlowErrorCode;
}

export const FlowError: {
  new (code: FlowErrorCode, message: string, options?: { cause?: unknown }): FlowError;
  readonly prototype: FlowError;
} = shared(
  "FlowError",
  () =>
    class FlowError extends Error {
      override readonly name = "FlowError";

      constructor(
        readonly code: FlowErrorCode,
        message: string,
        options?: ErrorOptions,
      ) {
        super(message, options);
      }
    },
);

/** A refusal for the sake of memory, with the bytes that would have been needed. */
export class MemoryError extends FlowError {
  constructor(
    readonly bytes: number,
    message: string,
  ) {
    super("LIMIT_EXCEEDED", message);
  }
}

/** A value as a message shows it: short, and with strings quoted so that "5" and 5 differ. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (!Array.isArray(value)) return ArrayBuffer.isView(value) ? `a ${value.constructor.name}` : "an object";
  const shown = value.slice(0, 8).map((item) => (Array.isArray(item) ? "[…]" : describe(item)));
  return `[${shown.join(", ")}${value.length > 8 ? ", …" : ""}]`;
}

/** The one wording of a wrong argument: "spacing[2] must be a positive finite number, got 0". */
export function mustBe(code: FlowErrorCode, name: string, allowed: string, got: unknown): FlowError {
  return new FlowError(code, `${name} must be ${allowed}, got ${describe(got)}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A number as a message shows it. */
export function short(value: number): number {
  return Number(value.toPrecision(3));
}
