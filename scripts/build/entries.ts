/** The package's entry points, by the name of their file in dist/. package.json's `exports` lists the same. */

export const EVERYWHERE = [
  "index",
  "async",
  "blas",
  "flapw",
  "gallery",
  "gpu",
  "interop",
  "io",
  "lapack",
  "sparse",
  "spectral",
] as const;
export const LIBRARIES = [...EVERYWHERE, "disk", "mpi"] as const;

export function sourceOf(library: string): string {
  return `src/packages/${library === "index" ? "ashlar" : library}/index.ts`;
}
