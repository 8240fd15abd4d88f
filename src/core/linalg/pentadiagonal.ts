/**
 * A square matrix with two diagonals on each side of the main one, solved by elimination without pivoting.
 * That is stable for the totally positive matrices of B-spline interpolation (de Boor and Pinkus, 1977).
 */
export class Pentadiagonal {
  readonly size: number;
  /** Five entries a row, with the diagonal in the middle. After `factor`: L, the pivot's reciprocal, U. */
  readonly #band: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.#band = new Float64Array(5 * size);
  }

  /** Sets an entry, which must be within two places of the diagonal. */
  set(row: number, column: number, value: number): void {
    this.#band[4 * row + 2 + column] = value;
  }

  /** Factors in place. Returns the first row whose pivot is not positive, or -1. */
  factor(): number {
    const band = this.#band;
    for (let row = 0, diagonal = 2; row < this.size; row++, diagonal += 5) {
      band[diagonal] = 1 / band[diagonal];
      if (!(band[diagonal] > 0 && band[diagonal] < Infinity)) return row;
      for (let down = 1; down <= 2 && row + down < this.size; down++) {
        const below = diagonal + 4 * down;
        band[below] *= band[diagonal];
        band[below + 1] -= band[below] * band[diagonal + 1];
        band[below + 2] -= band[below] * band[diagonal + 2];
      }
    }
    return -1;
  }

  /** Solves in place for one right-hand side. */
  solve(values: Float64Array): void {
    this.solveTwo(values, values, values, values);
  }

  /**
   * Solves for `a` into `p` and for `b` into `q`, each in place or not. A solve is one chain of dependent steps,
   * so the second costs little. A number that is not finite always spreads to the start of its solution.
   */
  solveTwo(a: Float64Array, b: Float64Array, p: Float64Array, q: Float64Array): void {
    const band = this.#band;
    const size = this.size;
    let nearP = 0;
    let farP = 0;
    let nearQ = 0;
    let farQ = 0;
    for (let row = 0, at = 0; row < size; row++, at += 5) {
      const far = band[at];
      const near = band[at + 1];
      const nextP = a[row] - far * farP - near * nearP;
      const nextQ = b[row] - far * farQ - near * nearQ;
      farP = nearP;
      farQ = nearQ;
      p[row] = nearP = nextP;
      q[row] = nearQ = nextQ;
    }
    nearP = farP = nearQ = farQ = 0;
    for (let row = size - 1, at = 5 * row; row >= 0; row--, at -= 5) {
      const scale = band[at + 2];
      const near = band[at + 3];
      const far = band[at + 4];
      const nextP = (p[row] - far * farP - near * nearP) * scale;
      const nextQ = (q[row] - far * farQ - near * nearQ) * scale;
      farP = nearP;
      farQ = nearQ;
      p[row] = nearP = nextP;
      q[row] = nearQ = nextQ;
    }
  }

  /**
   * Solves in place for every column of a row-major matrix, by whole rows so that memory is read in order.
   * `fill(row)` is called just before each row is needed, so that it is still in the cache.
   */
  solveColumns(values: Float64Array, fill: (row: number) => void): void {
    const band = this.#band;
    const last = this.size - 1;
    const width = values.length / this.size;
    // Entries beyond the matrix are zero, so any row may stand in for a missing one.
    const rowOf = (row: number): Float64Array => {
      const start = Math.min(Math.max(row, 0), last) * width;
      return values.subarray(start, start + width);
    };
    for (let row = 0, at = 0; row <= last; row++, at += 5) {
      fill(row);
      eliminate(rowOf(row), band[at + 1], rowOf(row - 1), band[at], rowOf(row - 2), 1);
    }
    for (let row = last, at = 5 * last; row >= 0; row--, at -= 5) {
      eliminate(rowOf(row), band[at + 3], rowOf(row + 1), band[at + 4], rowOf(row + 2), band[at + 2]);
    }
  }
}

function eliminate(
  row: Float64Array,
  a: number,
  near: Float64Array,
  b: number,
  far: Float64Array,
  scale: number,
): void {
  const length = row.length;
  // Away from the ends of an interpolation, the outer diagonals are zero.
  if (b === 0) for (let i = 0; i < length; i++) row[i] = (row[i] - a * near[i]) * scale;
  else for (let i = 0; i < length; i++) row[i] = (row[i] - b * far[i] - a * near[i]) * scale;
}
