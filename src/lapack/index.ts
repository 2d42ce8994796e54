/**
 * The public interface of `ashlar/lapack`, which is also its table. To add a routine, write its `Routine` beside its
 * family, its type in signatures.ts, and its row here.
 */

import { posv, potrf, potri, potrs } from "./cholesky.js";
import { forms } from "./forms.js";
import { gemm, hemm, her2k, herk, symm, syr2k, syrk, trmm, trsm } from "./level3.js";
import { gecon, gesv, getrf, getri, getrs } from "./lu.js";
import { lange } from "./norm.js";
import { gels, geqrf, orgqr, ungqr } from "./qr.js";

export const [sgemm, dgemm, cgemm, zgemm] = forms(gemm);
export const [ssymm, dsymm, csymm, zsymm] = forms(symm);
export const [, , chemm, zhemm] = forms(hemm);
export const [ssyrk, dsyrk, csyrk, zsyrk] = forms(syrk);
export const [, , cherk, zherk] = forms(herk);
export const [ssyr2k, dsyr2k, csyr2k, zsyr2k] = forms(syr2k);
export const [, , cher2k, zher2k] = forms(her2k);
export const [strmm, dtrmm, ctrmm, ztrmm] = forms(trmm);
export const [strsm, dtrsm, ctrsm, ztrsm] = forms(trsm);
export const [slange, dlange, clange, zlange] = forms(lange);

export const [sgesv, dgesv, cgesv, zgesv] = forms(gesv);
export const [sgetrf, dgetrf, cgetrf, zgetrf] = forms(getrf);
export const [sgetrs, dgetrs, cgetrs, zgetrs] = forms(getrs);
export const [sgetri, dgetri, cgetri, zgetri] = forms(getri);
export const [sgecon, dgecon, cgecon, zgecon] = forms(gecon);

export const [sposv, dposv, cposv, zposv] = forms(posv);
export const [spotrf, dpotrf, cpotrf, zpotrf] = forms(potrf);
export const [spotrs, dpotrs, cpotrs, zpotrs] = forms(potrs);
export const [spotri, dpotri, cpotri, zpotri] = forms(potri);

export const [sgeqrf, dgeqrf, cgeqrf, zgeqrf] = forms(geqrf);
export const [sorgqr, dorgqr] = forms(orgqr);
export const [, , cungqr, zungqr] = forms(ungqr);
export const [sgels, dgels, cgels, zgels] = forms(gels);
