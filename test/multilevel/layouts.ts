import { franke } from '../support/points.js';
import { seededRandom } from '../support/random.js';

/** Where point `i` lies in the unit square, from two uniform numbers. */
const PLACES = {
  uniform: (u, v) => [u, v],
  'one crowded cell': (u, v, i) => (i % 100 === 0 ? [u, v] : [0.4 + 1e-4 * u, 0.6 + 1e-4 * v]),
  'thin diagonal corridor': (u, v) => [0.998 * u + 0.002 * v, 0.998 * u + 0.002 * (1 - v)],
  'four survey lines': (u, _, i) => [u, (i % 4) / 3],
  'long box': (u, v) => [u, v],
  'far stray point': (u, v) => [u, v],
};

export const LAYOUTS = Object.keys(PLACES);

/** The index of the stray point. */
export const STRAY = 17;

/** `count` points of Franke's function in an awkward layout. */
export function layOut(name, count, seed = 1) {
  const random = seededRandom(seed);
  const [x, y, z] = [0, 1, 2].map(() => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    const [u, v] = PLACES[name](random(), random(), i);
    [x[i], y[i], z[i]] = [name === 'long box' ? 1000 * u : u, v, franke(u, v)];
  }
  if (name === 'far stray point') [x[STRAY], y[STRAY]] = [1000, 700];
  return { x, y, z };
}

/** A source that gives `points` in chunks of `size`, reusing its arrays, and counts its passes. */
export function sourceOf(points, size) {
  async function* chunks() {
    const buffers = Object.keys(points).map((name) => [name, new Float64Array(size)]);
    for (let from = 0; from < points.x.length; from += size) {
      const length = Math.min(size, points.x.length - from);
      for (const [name, buffer] of buffers) buffer.set(points[name].subarray(from, from + length));
      yield Object.fromEntries(buffers.map(([name, buffer]) => [name, buffer.subarray(0, length)]));
    }
  }
  const source = () => {
    source.passes++;
    return chunks();
  };
  source.passes = 0;
  return source;
}
