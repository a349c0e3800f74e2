/** The version in package.json. scripts/lib/embed.js writes this module. */
export const version: string;
