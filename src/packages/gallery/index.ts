/** The public interface of `ashlar/gallery`. */

export { clement, frank, hilbert, kahan, minij, pivotGrowth, toeplitz, vandermonde, wilkinson } from "./classics.js";
export { laplacian3d } from "./laplacian.js";
export { orthogonal, positiveDefinite, withCondition, withEigenvalues, withSingularValues } from "./prescribed.js";
export type { Spectrum } from "./spectra.js";
