/** The most neighbouring unknowns in one equation: four for a cubic's value, five for a jump at a knot. */
export const BAND: number = 5;

/** A pivot below this is an underflow, and its reciprocal would overflow. */
export const TINY: number = 1e-290;

/** A least-squares problem whose equations have been reduced to a triangle, in order of their first unknown. */
export interface LeastSquares {
  /** The number of unknowns. */
  readonly size: number;
  /** The least weighted sum of squared residuals of the equations so far. */
  readonly sumOfSquares: number;
  /** The square of the triangle's diagonal in row `i`. */
  pivot(i: number): number;
  /** Adds `weight × (target − Σ row[k] c[first + k])²` to what is minimised. `row` has four entries. */
  addFour(first: number, row: Float64Array, target: number, weight: number): void;
  /** This problem with more equations, of target 0: `BAND` entries from unknown 0, as many from 1, and so on. */
  penalised(penalties: Float64Array, weight: number): LeastSquares;
  /** The minimiser. An unknown that no equation determines is zero. */
  solve(): Float64Array;
  /** The weighted sum of squared residuals at any `solution`, without revisiting the equations. */
  sumOfSquaresAt(solution: Float64Array): number;
  /**
   * The trace of (AᵀA)⁻¹ BᵀB, where A is this system and B is `part`, some of its equations: the degrees of
   * freedom that those equations determine. Only the band of the inverse is formed (Hutchinson and de Hoog, 1985).
   */
  leverageOf(part: this): number;
}

/**
 * Least squares for equations in a few neighbouring unknowns, by Givens rotations without square roots
 * (W. M. Gentleman, 1973). The triangle is √D U, with U unit upper triangular, and takes one equation at a
 * time. Equations must come in order of their first unknown, which keeps the work for each constant.
 */
export class BandedLeastSquares implements LeastSquares {
  readonly size: number;
  /** `BAND` entries a row: D in place of U's unit diagonal, and then the rest of U. */
  readonly triangle: Float64Array;
  /** The solution satisfies U c = `targets`. */
  readonly targets: Float64Array;
  sumOfSquares: number = 0;

  constructor(size: number) {
    this.size = size;
    this.triangle = new Float64Array(BAND * size);
    this.targets = new Float64Array(size);
  }

  /** Adds `weight × (target − Σ row[k] c[first + k])²` to what is minimised. `row` has `BAND` entries. */
  add(first: number, row: Float64Array, target: number, weight: number): void {
    const { triangle, targets } = this;
    const end = Math.min(first + BAND, this.size);
    // The equation, shifted left as its entries are eliminated.
    let a0 = row[0];
    let a1 = row[1];
    let a2 = row[2];
    let a3 = row[3];
    let a4 = row[4];
    let rest = target;
    let share = weight;
    for (let i = first, at = BAND * first; i < end; i++, at += BAND) {
      const lead = a0;
      const gain = share * lead * lead;
      const u1 = triangle[at + 1];
      const u2 = triangle[at + 2];
      const u3 = triangle[at + 3];
      const u4 = triangle[at + 4];
      const known = targets[i];
      if (gain > TINY) {
        const inverse = 1 / (triangle[at] + gain);
        const keep = triangle[at] * inverse;
        const take = share * lead * inverse;
        triangle[at] += gain;
        triangle[at + 1] = keep * u1 + take * a1;
        triangle[at + 2] = keep * u2 + take * a2;
        triangle[at + 3] = keep * u3 + take * a3;
        triangle[at + 4] = keep * u4 + take * a4;
        targets[i] = keep * known + take * rest;
        share *= keep;
      }
      a0 = a1 - lead * u1;
      a1 = a2 - lead * u2;
      a2 = a3 - lead * u3;
      a3 = a4 - lead * u4;
      a4 = 0;
      rest -= lead * known;
    }
    this.sumOfSquares += share * rest * rest;
  }

  /**
   * `add` for a system whose rows all have four entries. Nothing then lies beyond the last of the four
   * unknowns, so each rotation is shorter than the one before, and the work is halved.
   */
  addFour(first: number, row: Float64Array, target: number, weight: number): void {
    const { triangle, targets } = this;
    let lead = row[0];
    let a1 = row[1];
    let a2 = row[2];
    const a3 = row[3];
    let rest = target;
    let share = weight;
    for (let k = 0, at = BAND * first; k < 4; k++, at += BAND) {
      const gain = share * lead * lead;
      let keep = 1;
      let take = 0;
      if (gain > TINY) {
        const pivot = triangle[at];
        const inverse = 1 / (pivot + gain);
        keep = pivot * inverse;
        take = share * lead * inverse;
        triangle[at] = pivot + gain;
        share *= keep;
      }
      const known = targets[first + k];
      targets[first + k] = keep * known + take * rest;
      rest -= lead * known;
      if (k === 3) break;
      const u1 = triangle[at + 1];
      triangle[at + 1] = keep * u1 + take * a1;
      const next = a1 - lead * u1;
      if (k < 2) {
        const u2 = triangle[at + 2];
        triangle[at + 2] = keep * u2 + take * a2;
        a1 = a2 - lead * u2;
      }
      if (k < 1) {
        const u3 = triangle[at + 3];
        triangle[at + 3] = keep * u3 + take * a3;
        a2 = a3 - lead * u3;
      }
      lead = next;
    }
    this.sumOfSquares += share * rest * rest;
  }

  pivot(i: number): number {
    return this.triangle[BAND * i];
  }

  /** Merging the two sets of rows in order keeps the work linear in the unknowns. */
  penalised(penalties: Float64Array, weight: number): BandedLeastSquares {
    const { size, triangle, targets } = this;
    const system = new BandedLeastSquares(size);
    const row = new Float64Array(BAND);
    for (let i = 0; i < size; i++) {
      row[0] = 1;
      for (let k = 1; k < BAND; k++) row[k] = triangle[BAND * i + k];
      system.add(i, row, targets[i], triangle[BAND * i]);
      if (BAND * i >= penalties.length) continue;
      for (let k = 0; k < BAND; k++) row[k] = penalties[BAND * i + k];
      system.add(i, row, 0, weight);
    }
    return system;
  }

  solve(): Float64Array {
    const solution = new Float64Array(this.size + BAND);
    for (let i = this.size - 1; i >= 0; i--) solution[i] = this.targets[i] - this.#offDiagonal(i, solution);
    return solution.subarray(0, this.size);
  }

  sumOfSquaresAt(solution: Float64Array): number {
    const padded = new Float64Array(this.size + BAND);
    padded.set(solution);
    let sum = this.sumOfSquares;
    for (let i = 0; i < this.size; i++) {
      sum += this.triangle[BAND * i] * (padded[i] + this.#offDiagonal(i, padded) - this.targets[i]) ** 2;
    }
    return sum;
  }

  leverageOf(part: BandedLeastSquares): number {
    // Rows and columns i to i + BAND − 1 of the inverse, moving up the diagonal.
    const window = new Float64Array(BAND * BAND);
    let trace = 0;
    for (let i = this.size - 1; i >= 0; i--) {
      const at = BAND * i;
      for (let k = BAND * BAND - 1; k > BAND; k--) window[k] = window[k - BAND - 1];
      let corner = 1 / this.triangle[at];
      for (let column = 1; column < BAND; column++) {
        let sum = 0;
        for (let k = 1; k < BAND; k++) sum -= this.triangle[at + k] * window[BAND * k + column];
        window[column] = window[BAND * column] = sum;
        corner -= this.triangle[at + column] * sum;
      }
      window[0] = corner;
      trace += part.triangle[at] * quadraticForm(window, part.triangle, at);
    }
    return trace;
  }

  #offDiagonal(i: number, padded: Float64Array): number {
    let sum = 0;
    for (let k = 1; k < BAND; k++) sum += this.triangle[BAND * i + k] * padded[i + k];
    return sum;
  }
}

/** uᵀ M u for a symmetric M, where u is the row of U stored from `at`. */
function quadraticForm(matrix: Float64Array, triangle: Float64Array, at: number): number {
  let sum = matrix[0];
  for (let j = 1; j < BAND; j++) {
    let row = 2 * matrix[j];
    for (let k = 1; k < BAND; k++) row += matrix[BAND * j + k] * triangle[at + k];
    sum += triangle[at + j] * row;
  }
  return sum;
}
