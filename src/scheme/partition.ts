export const labelChecks = {};
export function planPartition(): never { throw new Error("soon"); }
