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
    const band = this.#band;
    let near = 0;
    let far = 0;
    for (let row = 0; row < this.size; row++) {
      const value = values[row] - band[5 * row] * far - band[5 * row + 1] * near;
      far = near;
      near = values[row] = value;
    }
    near = far = 0;
    for (let row = this.size - 1; row >= 0; row--) {
      const value = (values[row] - band[5 * row + 4] * far - band[5 * row + 3] * near) * band[5 * row + 2];
      far = near;
      near = values[row] = value;
    }
  }

  /** Solves in place for every column of a row-major matrix, by whole rows so that memory is read in order. */
  solveColumns(values: Float64Array): void {
    const band = this.#band;
    const last = this.size - 1;
    const width = values.length / this.size;
    // Entries beyond the matrix are zero, so any row may stand in for a missing one.
    const rowOf = (row: number): Float64Array => {
      const start = Math.min(Math.max(row, 0), last) * width;
      return values.subarray(start, start + width);
    };
    for (let row = 1; row <= last; row++) {
      eliminate(rowOf(row), band[5 * row + 1], rowOf(row - 1), band[5 * row], rowOf(row - 2), 1);
    }
    for (let row = last; row >= 0; row--) {
      eliminate(
        rowOf(row),
        band[5 * row + 3],
        rowOf(row + 1),
        band[5 * row + 4],
        rowOf(row + 2),
        band[5 * row + 2],
      );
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
  for (let i = 0; i < row.length; i++) row[i] = (row[i] - b * far[i] - a * near[i]) * scale;
}
