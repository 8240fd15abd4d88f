/** The conditions have small whole weights, so a pivot is either far above this or a rounded zero. */
const ZERO_PIVOT: number = 1e-9;

/**
 * Finds the `x` with `row · (x, p) = 0` for every row of `exact`, and the least sum of squares of the same
 * products for `penalties`, as a linear function of the parameters `p`. Exact rows may be redundant. Returns
 * the weights on `p` of each unknown, and overwrites the rows.
 */
export function solveConstrained(
  unknowns: number,
  exact: readonly Float64Array[],
  penalties: readonly Float64Array[],
): Float64Array[] {
  const pivots: Float64Array[] = [];

  /** Gauss–Jordan elimination with partial pivoting. Returns the columns that stay free. */
  const eliminate = (columns: readonly number[], rows: readonly Float64Array[]): number[] => {
    const unused = new Set(rows);
    return columns.filter((column) => {
      const pivot = largestIn(column, unused);
      if (!pivot) return true;
      unused.delete(pivot);
      for (const row of [...unused, ...penalties, ...Object.values(pivots)]) {
        addMultiple(row, pivot, -row[column] / pivot[column]);
      }
      pivots[column] = pivot;
      return false;
    });
  };

  const free = eliminate([...Array(unknowns).keys()], exact);
  const normalEquations = free.map((column) => {
    const sum = new Float64Array(exact[0].length);
    for (const row of penalties) addMultiple(sum, row, row[column]);
    return sum;
  });
  if (eliminate(free, normalEquations).length > 0) throw new Error('the conditions leave a freedom');
  return pivots.map((row, column) => row.subarray(unknowns).map((weight) => -weight / row[column]));
}

/** Adds `factor` times `source` to `target`, from index `at`. */
export function addMultiple(
  target: Float64Array,
  source: Float64Array,
  factor: number,
  at: number = 0,
): void {
  if (factor === 0) return;
  for (let k = 0; k < source.length; k++) target[at + k] += factor * source[k];
}

function largestIn(column: number, rows: Iterable<Float64Array>): Float64Array | undefined {
  let best: Float64Array | undefined;
  for (const row of rows) {
    if (Math.abs(row[column]) > (best ? Math.abs(best[column]) : ZERO_PIVOT)) best = row;
  }
  return best;
}
