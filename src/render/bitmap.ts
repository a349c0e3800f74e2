export * from "../node/files/bitmap.js";
