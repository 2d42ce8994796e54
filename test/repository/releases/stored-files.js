// A small file of each format that the library writes: its name, what it holds, and the options of `save`.

const complex = (re, im) => ({ re, im });

// biome-ignore format: The rows of a matrix read best on one line.
const ENTRIES = {
  real: [[0.1, -0, 1e300], [5e-324, Number.NaN, -Infinity]],
  single: [[1.5, -2, 0], [2 ** -20, 3, 2 ** 100]],
  complex: [[complex(1.5, -2), complex(0, 3), complex(4, 0)], [complex(-0.25, 1), complex(5, 6), complex(0, 0)]],
  symmetric: [[4, 0, -1], [0, 5, 2], [-1, 2, 0]],
  skew: [[0, -2.5], [2.5, 0]],
  hermitian: [[complex(2, 0), complex(1, -3)], [complex(1, 3), complex(5, 0)]],
  pattern: [[1, 0, 1], [0, 1, 0]],
};

const of = (kind, dtype) => ({ entries: ENTRIES[kind], dtype });
const [real, single] = [of("real", "float64"), of("single", "float32")];
const [complex128, complex64] = [of("complex", "complex128"), of("complex", "complex64")];

export const DENSE = [
  ["real.mtx", real],
  ["real.mtx.gz", real],
  ["complex.mtx", complex128],
  ["symmetric.mtx", of("symmetric", "float64"), { format: "coordinate", field: "integer", symmetry: "symmetric" }],
  ["skew.mtx", of("skew", "float64"), { symmetry: "skew-symmetric" }],
  ["hermitian.mtx", of("hermitian", "complex128"), { format: "coordinate", symmetry: "hermitian" }],
  ["pattern.mtx", of("pattern", "float64"), { field: "pattern" }],
  ["float64.npy", real],
  ["float32.npy", single],
  ["complex128.npy", complex128],
  ["complex64.npy", complex64],
  ["lone.npz", real],
  ...["csv", "tsv", "txt", "json"].flatMap((extension) => [
    [`real.${extension}`, real],
    [`complex.${extension}`, complex128],
  ]),
];

export const SPARSE = [
  ["sparse.mtx", of("symmetric", "float64")],
  ["sparse.npz", single],
  ["sparse-compressed.npz", complex128, { compress: true }],
];

export const ARCHIVES = [
  ["arrays.npz", { real, single, complex128, complex64 }],
  ["arrays-compressed.npz", { real, complex64 }, { compress: true }],
];

const NAMES = { columns: ["x", "größe", "=sum"], labelName: "class", labels: ["a, b", 'say "c"'] };

export const TABLES = ["csv", "csv.gz", "tsv", "txt", "json"].map((extension) => [`table.${extension}`, real, NAMES]);
