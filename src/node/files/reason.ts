import { getSystemErrorMap } from "node:util";
import { messageOf } from "../../core/errors.js";

/** Why a call failed, without the system call and the path that Node puts into its messages. */
export function reasonOf(error: unknown): string {
  const { errno, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  return (syscall && errno && getSystemErrorMap().get(errno)?.[1]) || messageOf(error);
}
