import { gridOver, maxDifference } from '../support/measures.js';

export const UNIT_SQUARE = { x: [0, 1], y: [0, 1] };

/** The largest difference between two splines, each over its own domain. */
export function distance(a, b, count = 150) {
  const [first, second] = [a, b].map((spline) => spline.evaluateGrid(gridOver(spline, count)).value);
  return maxDifference(first, second);
}

export function mapColumns(points, maps) {
  const mapped = Object.entries(maps).map(([name, map]) => [name, (points[name] ?? points.x).map(map)]);
  return { ...points, ...Object.fromEntries(mapped) };
}
