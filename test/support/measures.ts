/** The smallest and the largest value. */
export function extremes(values) {
  let min = Infinity;
  let max = -Infinity;
  for (const value of values) {
    min = Math.min(min, value);
    max = Math.max(max, value);
  }
  return [min, max];
}

/** The largest value minus the smallest. */
export function range(values) {
  const [min, max] = extremes(values);
  return max - min;
}

/** The largest absolute difference; NaN if either list holds one, so that a comparison fails. */
export function maxDifference(a, b) {
  checkComparable(a, b);
  let max = 0;
  for (let i = 0; i < a.length; i++) max = Math.max(max, Math.abs(a[i] - b[i]));
  return max;
}

/** The root-mean-square difference. */
export function rmsDifference(a, b) {
  checkComparable(a, b);
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
  return Math.sqrt(sum / a.length);
}

/** The largest difference over the range or the magnitude of `expected`. NaN on one side only is infinite. */
export function relativeError(actual, expected, overRange) {
  let [min, max, worst] = [Infinity, -Infinity, actual.length === expected.length ? 0 : Infinity];
  for (let i = 0; i < expected.length; i++) {
    if (Number.isNaN(actual[i]) !== Number.isNaN(expected[i])) return Infinity;
    if (Number.isNaN(expected[i])) continue;
    min = Math.min(min, expected[i]);
    max = Math.max(max, expected[i]);
    worst = Math.max(worst, Math.abs(actual[i] - expected[i]));
  }
  return worst && worst / (overRange ? max - min : Math.max(max, -min));
}

function checkComparable(a, b) {
  if (a.length !== b.length || a.length === 0)
    throw new Error(`comparing ${a.length} with ${b.length} values`);
}

/** A grid of `count` × `count` nodes over a spline's whole domain. */
export function gridOver({ domain }, count) {
  const axis = ([min, max]) => ({ start: min, step: (max - min) / (count - 1), count });
  return { x: axis(domain.x), y: axis(domain.y) };
}

/** How far a surface goes beyond the heights `z`, anywhere in its domain, as a share of their range. */
export function overshootOf(spline, z, count = 1500) {
  const [low, high] = extremes(spline.evaluateGrid(gridOver(spline, count)).value);
  const [min, max] = extremes(z);
  return Math.max(0, min - low, high - max) / (max - min);
}
