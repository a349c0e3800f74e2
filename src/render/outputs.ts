export * from "../node/files/recorders.js";
