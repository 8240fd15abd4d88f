import { franke, randomPoints } from '../support/points.js';

/** Rain from 0 to about 30, on ground that is mostly dry. */
export function showers(count, seed = 1) {
  return randomPoints(count, { seed, height: (x, y) => Math.max(40 * franke(x, y) - 18, 0) });
}

/** The points for which `keeps(index)` holds. */
export function where(points, keeps) {
  return Object.fromEntries(
    Object.entries(points).map(([name, column]) => [name, column.filter((_, i) => keeps(i))]),
  );
}
