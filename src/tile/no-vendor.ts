/** Replaces vendor.ts in browsers, where no BLAS library can be loaded. */

const declines = (): boolean => false;

export { declines as vendorGemm, declines as vendorTrsm };
