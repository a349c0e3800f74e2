/** glTF-Transform without its imports of Node's modules, which a bundler for browsers would refuse. scripts/lib/embed.js writes it. */
export { Document, Logger, WebIO } from "@gltf-transform/core";
