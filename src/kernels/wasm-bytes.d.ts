/** mcflow.wasm in base 64, so that it goes wherever a bundler takes the code. scripts/lib/embed.js writes this module. */
export const base64: string;
