export type Kernels = Record<string, never>;
