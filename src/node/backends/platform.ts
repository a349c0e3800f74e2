import { readFileSync } from "node:fs";

/** The folder of prebuilds/ whose addon fits this process, such as "linux-x64" or "linux-x64-musl". */
export function platformName(): string {
  return `${process.platform}-${process.arch}${process.platform === "linux" && usesMusl() ? "-musl" : ""}`;
}

function usesMusl(): boolean {
  try {
    return /\/ld-musl-|\/[\w-]+-linux-musl\/libc\.so/.test(readFileSync("/proc/self/maps", "latin1"));
  } catch {
    // Without /proc there is still the diagnostic report, which is slower.
    const report = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
    return report.header.glibcVersionRuntime === undefined;
  }
}
