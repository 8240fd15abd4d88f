import { normal, seededRandom } from './random.js';

/** Franke's test function on the unit square. */
export function franke(x, y) {
  const u = 9 * x;
  const v = 9 * y;
  return (
    0.75 * Math.exp(-((u - 2) ** 2 + (v - 2) ** 2) / 4) +
    0.75 * Math.exp(-((u + 1) ** 2) / 49 - (v + 1) / 10) +
    0.5 * Math.exp(-((u - 7) ** 2 + (v - 3) ** 2) / 4) -
    0.2 * Math.exp(-((u - 4) ** 2) - (v - 7) ** 2)
  );
}

/** `count` seeded uniform points of the unit square, with heights from `height` plus normal noise. */
export function randomPoints(count, { height = franke, seed = 1, noise = 0 } = {}) {
  const random = seededRandom(seed);
  const [x, y, z] = [0, 1, 2].map(() => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    x[i] = random();
    y[i] = random();
    z[i] = height(x[i], y[i]) + (noise && noise * normal(random));
  }
  return { x, y, z };
}

/** The same points in a seeded random order. */
export function shuffled(points, seed = 1) {
  const random = seededRandom(seed);
  const order = Uint32Array.from(points.x, (_, i) => i);
  for (let i = order.length - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    [order[i], order[j]] = [order[j], order[i]];
  }
  return Object.fromEntries(
    Object.entries(points).map(([name, column]) => [name, Float64Array.from(order, (i) => column[i])]),
  );
}
