// Recurrences on one knot interval, from knots[span] to knots[span + 1]. The B-splines that are not zero
// there are numbered span - degree to span. See C. de Boor, A Practical Guide to Splines, chapter X.

/** The value at `x` by convex combinations. `local` holds the interval's coefficients, and is overwritten. */
export function deBoor(
  knots: Float64Array,
  span: number,
  degree: number,
  local: Float64Array,
  x: number,
): number {
  for (let level = degree; level > 0; level--) {
    for (let j = 0; j < level; j++) {
      const low = knots[span + 1 + j - level];
      const high = knots[span + 1 + j];
      local[j] = ((high - x) / (high - low)) * local[j] + ((x - low) / (high - low)) * local[j + 1];
    }
  }
  return local[0];
}

/** Writes the interval's four cubic B-splines at `x` to `basis`: the Cox–de Boor recurrence, unrolled. */
export function cubicBasis(knots: Float64Array, span: number, x: number, basis: Float64Array): void {
  const left1 = x - knots[span];
  const left2 = x - knots[span - 1];
  const left3 = x - knots[span - 2];
  const right1 = knots[span + 1] - x;
  const right2 = knots[span + 2] - x;
  const right3 = knots[span + 3] - x;

  const linear = 1 / (right1 + left1);
  const quadratic0 = (right1 * linear) / (right1 + left2);
  const quadratic1 = (left1 * linear) / (right2 + left1);
  const cubic0 = (right1 * quadratic0) / (right1 + left3);
  const cubic1 = (left2 * quadratic0 + right2 * quadratic1) / (right2 + left2);
  const cubic2 = (left1 * quadratic1) / (right3 + left1);

  basis[0] = right1 * cubic0;
  basis[1] = left3 * cubic0 + right2 * cubic1;
  basis[2] = left2 * cubic1 + right3 * cubic2;
  basis[3] = left1 * cubic2;
}
