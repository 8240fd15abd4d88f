// Equations that wrap from the last unknowns round to the first would fill a banded triangle. Eliminating
// the first four unknowns last confines that fill to a border (P. Dierckx, 1993, section 6.1):
//
//     band                border
//     1 u u u u           b b b b
//       1 u u u u         b b b b      A row is kept as WIDTH numbers: its band from the diagonal, and
//         ...             ...          then its border. In the last rows the diagonal is in the border.
//                         1 b b b
//                           1 b b

import { BAND, type LeastSquares, TINY } from './banded-least-squares.js';

const BORDER: number = BAND - 1;
const WIDTH: number = BAND + BORDER;

/** `BandedLeastSquares` for unknowns on a ring, where `c[size + k]` is `c[k]`. */
export class CyclicLeastSquares implements LeastSquares {
  readonly size: number;
  sumOfSquares: number = 0;
  /** How many rows lead in the band. */
  readonly #banded: number;
  readonly #pivots: Float64Array;
  readonly #rows: Float64Array;
  readonly #targets: Float64Array;
  /** The equation that is being added, laid out as a row. */
  readonly #equation: Float64Array = new Float64Array(WIDTH);

  constructor(size: number) {
    this.size = size;
    this.#banded = Math.max(size - BORDER, 0);
    this.#pivots = new Float64Array(size);
    this.#rows = new Float64Array(WIDTH * size);
    this.#targets = new Float64Array(size);
    for (let i = 0; i < size; i++) this.#rows[WIDTH * i + this.#diagonal(i)] = 1;
  }

  pivot(i: number): number {
    return this.#pivots[i];
  }

  /** Here `row` may also have five entries. */
  addFour(first: number, row: Float64Array, target: number, weight: number): void {
    const start = Math.max(first - BORDER, 0);
    const equation = this.#equation.fill(0);
    for (let k = 0; k < row.length; k++) {
      const unknown = (first + k) % this.size;
      equation[unknown < BORDER ? BAND + unknown : unknown - BORDER - start] += row[k];
    }
    this.#rotateIn(start, target, weight);
  }

  penalised(penalties: Float64Array, weight: number): CyclicLeastSquares {
    const system = new CyclicLeastSquares(this.size);
    const copyRow = (i: number): void => {
      system.#equation.set(this.#rows.subarray(WIDTH * i, WIDTH * (i + 1)));
      system.#rotateIn(i, this.#targets[i], this.#pivots[i]);
    };
    for (let first = 0; first < this.size; first++) {
      if (first >= BORDER) copyRow(first - BORDER);
      system.addFour(first, penalties.subarray(BAND * first, BAND * (first + 1)), 0, weight);
    }
    for (let i = this.#banded; i < this.size; i++) copyRow(i);
    return system;
  }

  /** The minimiser, with its first three values again at the end, as a periodic cubic has them. */
  solve(): Float64Array {
    const solution = new Float64Array(this.size + 3);
    for (let i = this.size - 1; i >= 0; i--) {
      const unknown = i < this.#banded ? BORDER + i : i - this.#banded;
      solution[unknown] = this.#targets[i] - this.#product(i, solution);
    }
    for (let k = 0; k < 3; k++) solution[this.size + k] = solution[k];
    return solution;
  }

  sumOfSquaresAt(solution: Float64Array): number {
    let sum = this.sumOfSquares;
    for (let i = 0; i < this.size; i++)
      sum += this.#pivots[i] * (this.#product(i, solution) - this.#targets[i]) ** 2;
    return sum;
  }

  leverageOf(part: CyclicLeastSquares): number {
    // The inverse among the unknowns of row i, laid out as the row is.
    const inverse = new Float64Array(WIDTH * WIDTH);
    let trace = 0;
    for (let i = this.size - 1; i >= 0; i--) {
      const lead = this.#diagonal(i);
      for (let j = BAND - 1; j > 0; j--) inverse.copyWithin(WIDTH * j, WIDTH * (j - 1), WIDTH * j);
      for (let at = 0; at < inverse.length; at += WIDTH) inverse.copyWithin(at + 1, at, at + BAND - 1);
      let corner = 1 / this.#pivots[i];
      for (let j = lead + 1; j < WIDTH; j++) {
        const entry = -this.#dot(i, lead + 1, inverse, WIDTH * j);
        inverse[WIDTH * lead + j] = inverse[WIDTH * j + lead] = entry;
        corner -= this.#rows[WIDTH * i + j] * entry;
      }
      inverse[(WIDTH + 1) * lead] = corner;
      for (let j = lead; j < WIDTH; j++)
        trace += part.#pivots[i] * part.#rows[WIDTH * i + j] * part.#dot(i, lead, inverse, WIDTH * j);
    }
    return trace;
  }

  /** Where row `i` keeps its diagonal. */
  #diagonal(i: number): number {
    return i < this.#banded ? 0 : BAND + i - this.#banded;
  }

  /** Row `i` from its entry `from`, times the numbers laid out alike at `values[at]`. */
  #dot(i: number, from: number, values: Float64Array, at: number): number {
    let sum = 0;
    for (let k = from; k < WIDTH; k++) sum += this.#rows[WIDTH * i + k] * values[at + k];
    return sum;
  }

  /** Row `i` times the unknowns. */
  #product(i: number, unknowns: Float64Array): number {
    let sum = 0;
    for (let k = 0; k < Math.min(BAND, this.#banded - i); k++)
      sum += this.#rows[WIDTH * i + k] * unknowns[BORDER + i + k];
    for (let k = 0; k < Math.min(BORDER, this.size); k++)
      sum += this.#rows[WIDTH * i + BAND + k] * unknowns[k];
    return sum;
  }

  /** Rotates the equation, whose band begins at row `start`, through those rows and then the border's. */
  #rotateIn(start: number, target: number, weight: number): void {
    const equation = this.#equation;
    const rows = this.#rows;
    let rest = target;
    let share = weight;
    for (let i = Math.min(start, this.#banded); i < this.size; i++) {
      if (i === start + BAND) i = Math.max(i, this.#banded);
      const diagonal = this.#diagonal(i);
      const lead = equation[diagonal];
      const gain = share * lead * lead;
      let keep = 1;
      let take = 0;
      if (gain > TINY) {
        keep = this.#pivots[i] / (this.#pivots[i] + gain);
        take = (share * lead) / (this.#pivots[i] + gain);
        this.#pivots[i] += gain;
        share *= keep;
      }
      for (let k = diagonal + 1; k < WIDTH; k++) {
        const entry = rows[WIDTH * i + k];
        rows[WIDTH * i + k] = keep * entry + take * equation[k];
        // The band moves left as its entries are eliminated.
        equation[k < BAND ? k - 1 : k] = equation[k] - lead * entry;
      }
      equation[BAND - 1] = 0;
      const known = this.#targets[i];
      this.#targets[i] = keep * known + take * rest;
      rest -= lead * known;
    }
    this.sumOfSquares += share * rest * rest;
  }
}
