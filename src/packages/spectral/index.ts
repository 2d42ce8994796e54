/** The public interface of `ashlar/spectral`. */

export { type Keca, type KernelPca, keca, kernelPca } from "./kernel-methods.js";
export type { KernelOptions } from "./kernels.js";
export type { ComponentOptions } from "./options.js";
export { type Pca, pca } from "./pca.js";
export { type PermutedQr, type PermutedQrOptions, permutedQr } from "./permuted-qr.js";
export { type Eigenpair, type PowerOptions, powerMethod } from "./power-method.js";
export { type RbfOptions, rbfKernel } from "./rbf.js";
