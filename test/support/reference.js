// Linear algebra in plain loops, in double-precision complex numbers. It shares nothing with the library.

export const DTYPES = ["float64", "float32", "complex128", "complex64"];
export const isComplex = (dtype) => dtype.startsWith("complex");
export const isSingle = (dtype) => dtype === "float32" || dtype === "complex64";
export const epsilon = (dtype) => (isSingle(dtype) ? 2 ** -23 : 2 ** -52);

export function promoted(a, b) {
  return DTYPES[(isComplex(a) || isComplex(b) ? 2 : 0) + (isSingle(a) && isSingle(b) ? 1 : 0)];
}

/** A seeded stream of numbers in [0, 1). */
export function randomStream(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let x = Math.imul(state ^ (state >>> 15), state | 1);
    x ^= x + Math.imul(x ^ (x >>> 7), x | 61);
    return ((x ^ (x >>> 14)) >>> 0) / (2 ** 32 + 1);
  };
}

const SLAB_BYTES = 2 ** 16;
let [slab, used] = [new ArrayBuffer(SLAB_BYTES), 0];

/** Small arrays share a buffer, because allocating one costs more than most of what is then done with them. */
function zeros(length) {
  if (8 * length > SLAB_BYTES / 4) return new Float64Array(length);
  if (used + 8 * length > SLAB_BYTES) [slab, used] = [new ArrayBuffer(SLAB_BYTES), 0];
  used += 8 * length;
  return new Float64Array(slab, used - 8 * length, length);
}

/** A row-major table of complex numbers. One entry is a pair [re, im]. */
export class Dense {
  constructor(rows, cols) {
    this.rows = rows;
    this.cols = cols;
    this.re = zeros(rows * cols);
    this.im = zeros(rows * cols);
  }

  /** @param entry Gives a number, a pair or { re, im }. */
  static of(rows, cols, entry) {
    const A = new Dense(rows, cols);
    for (let i = 0, at = 0; i < rows; i++) {
      for (let j = 0; j < cols; j++, at++) {
        const x = entry(i, j);
        A.re[at] = typeof x === "number" ? x : (x.re ?? x[0]);
        A.im[at] = typeof x === "number" ? 0 : (x.im ?? x[1]);
      }
    }
    return A;
  }

  static from(matrix) {
    return Dense.of(matrix.rows, matrix.cols, (i, j) => matrix.get(i, j));
  }

  static identity(n) {
    return Dense.of(n, n, (i, j) => Number(i === j));
  }

  static scalar(value) {
    return Dense.of(1, 1, () => value);
  }

  at(i, j) {
    return [this.re[i * this.cols + j], this.im[i * this.cols + j]];
  }

  abs(i, j) {
    const at = i * this.cols + j;
    const re = this.re[at];
    const im = this.im[at];
    if (im === 0) return Math.abs(re);
    // Math.hypot is slow, and needed only where a square leaves the range.
    const square = re * re + im * im;
    return square > 1e-290 && square < Infinity ? Math.sqrt(square) : Math.hypot(re, im);
  }

  map(change) {
    return Dense.of(this.rows, this.cols, (i, j) => change(this.at(i, j), i, j));
  }

  get T() {
    const B = new Dense(this.cols, this.rows);
    for (let i = 0, at = 0; i < this.rows; i++) {
      for (let j = 0; j < this.cols; j++, at++) {
        B.re[j * this.rows + i] = this.re[at];
        B.im[j * this.rows + i] = this.im[at];
      }
    }
    return B;
  }

  get conjugate() {
    const B = new Dense(this.rows, this.cols);
    B.re.set(this.re);
    for (let at = 0; at < B.im.length; at++) B.im[at] = 0 - this.im[at];
    return B;
  }

  get H() {
    return this.T.conjugate;
  }

  get moduli() {
    return Dense.of(this.rows, this.cols, (i, j) => this.abs(i, j));
  }

  /** The nearest entries that `dtype` holds. */
  rounded(dtype) {
    const B = new Dense(this.rows, this.cols);
    for (const part of isComplex(dtype) ? ["re", "im"] : ["re"])
      B[part].set(isSingle(dtype) ? new Float32Array(this[part]) : this[part]);
    return B;
  }

  scaled(a, b = 0) {
    const B = new Dense(this.rows, this.cols);
    for (let at = 0; at < B.re.length; at++) {
      B.re[at] = a * this.re[at] - b * this.im[at];
      B.im[at] = a * this.im[at] + b * this.re[at];
    }
    return B;
  }

  plus(B, sign = 1) {
    const C = new Dense(this.rows, this.cols);
    for (let at = 0; at < C.re.length; at++) {
      C.re[at] = this.re[at] + sign * B.re[at];
      C.im[at] = this.im[at] + sign * B.im[at];
    }
    return C;
  }

  minus(B) {
    return this.plus(B, -1);
  }

  times(B) {
    const n = B.cols;
    const C = new Dense(this.rows, n);
    for (let i = 0; i < this.rows; i++) {
      for (let k = 0; k < this.cols; k++) {
        const re = this.re[i * this.cols + k];
        const im = this.im[i * this.cols + k];
        for (let j = 0; j < n; j++) {
          C.re[i * n + j] += re * B.re[k * n + j] - im * B.im[k * n + j];
          C.im[i * n + j] += re * B.im[k * n + j] + im * B.re[k * n + j];
        }
      }
    }
    return C;
  }

  /** NaN if any entry is. */
  get norm1() {
    let largest = 0;
    for (let j = 0; j < this.cols; j++) {
      let sum = 0;
      for (let i = 0; i < this.rows; i++) sum += this.abs(i, j);
      largest = Math.max(largest, sum);
    }
    return largest;
  }

  get normMax() {
    return this.moduli.re.reduce((largest, x) => Math.max(largest, x), 0);
  }

  get normFrobenius() {
    const largest = this.normMax;
    return largest && largest * Math.sqrt(this.moduli.re.reduce((sum, x) => sum + (x / largest) ** 2, 0));
  }
}

/** The inverse and the determinant of a regular matrix, by Gauss-Jordan elimination. */
export function invert(A) {
  const n = A.rows;
  const W = Dense.of(n, 2 * n, (i, j) => (j < n ? A.at(i, j) : Number(j - n === i)));
  const row = (i) => [W.re, W.im].map((part) => part.subarray(2 * n * i, 2 * n * (i + 1)));
  const addMultiple = ([toRe, toIm], [a, b], [re, im]) => {
    for (let j = 0; j < 2 * n; j++) {
      toRe[j] += a * re[j] - b * im[j];
      toIm[j] += a * im[j] + b * re[j];
    }
  };
  let [sign, logAbsDet] = [Dense.scalar(1), 0];
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k; i < n; i++) if (W.abs(i, k) > W.abs(best, k)) best = i;
    const size = W.abs(best, k);
    const [a, b] = W.at(best, k).map((part) => part / size);
    sign = sign.scaled(a, b).scaled(best === k ? 1 : -1);
    logAbsDet += Math.log(size);
    const unit = [new Float64Array(2 * n), new Float64Array(2 * n)];
    addMultiple(unit, [a / size, -b / size], row(best));
    for (const part of [0, 1]) {
      row(best)[part].set(row(k)[part]);
      row(k)[part].set(unit[part]);
    }
    for (let i = 0; i < n; i++) if (i !== k) addMultiple(row(i), [-W.at(i, k)[0], -W.at(i, k)[1]], unit);
  }
  return { inverse: Dense.of(n, n, (i, j) => W.at(i, n + j)), sign, logAbsDet };
}
