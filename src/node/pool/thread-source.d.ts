/** thread.ts with all that it imports, as one script that needs no file. scripts/lib/embed.js writes this module. */
export const source: string;
