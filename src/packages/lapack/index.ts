/**
 * The public interface of `ashlar/lapack`, which is also its table. To add a routine, write its `Routine` beside its
 * family, its type in signatures.ts, and its row here.
 */

import { posv, potrf, potri, potrs } from "./cholesky.js";
import { forms } from "./forms.js";
import { complexGeev, realGeev } from "./geev.js";
import { heev, heevd, hegv, syev, syevd, sygv } from "./hermitian.js";
import { gemm, hemm, her2k, herk, symm, syr2k, syrk, trmm, trsm } from "./level3.js";
import { gecon, gesv, getrf, getri, getrs } from "./lu.js";
import { lange } from "./norm.js";
import { gels, geqrf, orgqr, ungqr } from "./qr.js";
import type { Forms } from "./signatures.js";
import { gesdd, gesvd } from "./svd.js";

export const [sgemm, dgemm, cgemm, zgemm]: Forms<"gemm"> = forms(gemm);
export const [ssymm, dsymm, csymm, zsymm]: Forms<"symm"> = forms(symm);
export const [, , chemm, zhemm]: Forms<"hemm"> = forms(hemm);
export const [ssyrk, dsyrk, csyrk, zsyrk]: Forms<"syrk"> = forms(syrk);
export const [, , cherk, zherk]: Forms<"herk"> = forms(herk);
export const [ssyr2k, dsyr2k, csyr2k, zsyr2k]: Forms<"syr2k"> = forms(syr2k);
export const [, , cher2k, zher2k]: Forms<"her2k"> = forms(her2k);
export const [strmm, dtrmm, ctrmm, ztrmm]: Forms<"trmm"> = forms(trmm);
export const [strsm, dtrsm, ctrsm, ztrsm]: Forms<"trsm"> = forms(trsm);
export const [slange, dlange, clange, zlange]: Forms<"lange"> = forms(lange);

export const [sgesv, dgesv, cgesv, zgesv]: Forms<"gesv"> = forms(gesv);
export const [sgetrf, dgetrf, cgetrf, zgetrf]: Forms<"getrf"> = forms(getrf);
export const [sgetrs, dgetrs, cgetrs, zgetrs]: Forms<"getrs"> = forms(getrs);
export const [sgetri, dgetri, cgetri, zgetri]: Forms<"getri"> = forms(getri);
export const [sgecon, dgecon, cgecon, zgecon]: Forms<"gecon"> = forms(gecon);

export const [sposv, dposv, cposv, zposv]: Forms<"posv"> = forms(posv);
export const [spotrf, dpotrf, cpotrf, zpotrf]: Forms<"potrf"> = forms(potrf);
export const [spotrs, dpotrs, cpotrs, zpotrs]: Forms<"potrs"> = forms(potrs);
export const [spotri, dpotri, cpotri, zpotri]: Forms<"potri"> = forms(potri);

export const [ssyev, dsyev]: Forms<"syev"> = forms(syev);
export const [, , cheev, zheev]: Forms<"heev"> = forms(heev);
export const [ssyevd, dsyevd]: Forms<"syevd"> = forms(syevd);
export const [, , cheevd, zheevd]: Forms<"heevd"> = forms(heevd);
export const [ssygv, dsygv]: Forms<"sygv"> = forms(sygv);
export const [, , chegv, zhegv]: Forms<"hegv"> = forms(hegv);

export const [sgesvd, dgesvd, cgesvd, zgesvd]: Forms<"gesvd"> = forms(gesvd);
export const [sgesdd, dgesdd, cgesdd, zgesdd]: Forms<"gesdd"> = forms(gesdd);

export const [sgeqrf, dgeqrf, cgeqrf, zgeqrf]: Forms<"geqrf"> = forms(geqrf);
export const [sorgqr, dorgqr]: Forms<"orgqr"> = forms(orgqr);
export const [, , cungqr, zungqr]: Forms<"ungqr"> = forms(ungqr);
export const [sgels, dgels, cgels, zgels]: Forms<"gels"> = forms(gels);

export const [sgeev, dgeev]: Forms<"geev"> = forms(realGeev);
export const [, , cgeev, zgeev]: Forms<"geev"> = forms(complexGeev);
