import { checkScatteredOptions } from '../../src/core/scattered/check-options.js';
import { binPoints } from '../../src/core/scattered/local/bins.js';
import { planLocalFit } from '../../src/core/scattered/local/plan.js';
import { preparePoints } from '../../src/core/scattered/points.js';
import { runSteps } from '../../src/core/steps.js';
import { fitScattered } from '../../src/index.js';
import { rmsDifference } from '../support/measures.js';
import { franke, randomPoints } from '../support/points.js';
import { seededRandom } from '../support/random.js';

export const UNIT_SQUARE = { x: [0, 1], y: [0, 1] };

/** Fresh points of the unit square, to measure a fit at. */
export const PROBES = randomPoints(4000, { seed: 99 });

/** Where point `i` of `n` lies, given two uniform numbers. All stay within the unit square. */
const PLACES = {
  uniform: (a, b) => [a, b],
  'one crowded cell': (a, b, i) => (i % 100 ? [0.3 + a / 4000, 0.6 + b / 4000] : [a, b]),
  corridor: (a, b) => [a, 0.5 + 0.4 * Math.sin(6 * a) + b / 100],
  lines: (a, b) => [a, Math.round(4 * b) / 4],
  diagonal: (a) => [a, a],
  void: (a, b) => [0.5 + (0.4 + b / 10) * Math.cos(7 * a), 0.5 + (0.4 + b / 10) * Math.sin(7 * a)],
  'stray point': (a, b, i) => (i ? [a / 1e4, b / 1e4] : [1, 1]),
  lattice: (_a, _b, i, n) => {
    const side = Math.ceil(Math.sqrt(n));
    return [(i % side) / (side - 1), Math.floor(i / side) / (side - 1)];
  },
  repeats: (a, b) => [Math.round(6 * a) / 6, Math.round(6 * b) / 6],
};

export const LAYOUTS = Object.keys(PLACES);

/** Franke's function, plus uniform noise, at `count` points of a layout. */
export function layout(name, count, { seed = 1, noise = 0 } = {}) {
  const random = seededRandom(seed);
  const [x, y, z] = [0, 1, 2].map(() => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    [x[i], y[i]] = PLACES[name](random(), random(), i, count);
    z[i] = franke(x[i], y[i]) + noise * (random() - 0.5);
  }
  return { x, y, z };
}

/** The points with weights from 0.1 to 10. */
export function weighted(points) {
  const random = seededRandom(5);
  return { ...points, weights: points.x.map(() => 10 ** (2 * random() - 1)) };
}

/** The points with every coordinate and height scaled, then shifted. */
export function moved({ x, y, z }, scale, shift) {
  const move = (column) => column.map((value) => scale * value + shift);
  return { x: move(x), y: move(y), z: move(z) };
}

export function valuesAt(spline, points = PROBES) {
  return spline.evaluate(points, { outside: 'clamp' }).value;
}

/** The RMS error of a fit to `count` points of Franke's function. */
export function frankeError(count, options) {
  const { spline, report } = fitScattered(randomPoints(count), { domain: UNIT_SQUARE, ...options });
  return { error: rmsDifference(valuesAt(spline), PROBES.z), report };
}

/** How far s(0, 0) is from Franke's function in e02jd's example, on our own points. */
export function exampleError(seed) {
  const { x, y } = randomPoints(100, { seed });
  [x[0], y[0], x[99], y[99]] = [0, 0, 1, 1];
  const { spline } = fitScattered(
    { x, y, z: x.map((_, k) => franke(x[k], y[k])) },
    {
      method: 'polynomial',
      cells: [6, 6],
      minPoints: 3,
      maxPoints: 100,
      averaged: true,
      degree: 3,
      minSingularValue: 1 / 32,
    },
  );
  return Math.abs(spline.at(0, 0) - 0.7664);
}

/** The plan of a fit on the unit square, and its points in bins. */
export function binned(input, options) {
  const checked = checkScatteredOptions({ method: 'polynomial', ...options });
  const { points } = runSteps(preparePoints(input, UNIT_SQUARE));
  const plan = planLocalFit(checked, UNIT_SQUARE, points.x.length);
  return { plan, points: runSteps(binPoints(plan, points)) };
}

/** The singular values of a matrix given by rows, by one-sided Jacobi rotations. */
export function singularValues(rows) {
  const columns = rows[0].map((_, j) => rows.map((row) => row[j]));
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  for (let sweep = 0; sweep < 15; sweep++) {
    for (let p = 0; p < columns.length; p++) {
      for (let q = 0; q < p; q++) {
        const [a, b] = [columns[p], columns[q]];
        const angle = Math.atan((2 * dot(a, b)) / (dot(a, a) - dot(b, b))) / 2 || 0;
        columns[p] = a.map((value, i) => Math.cos(angle) * value + Math.sin(angle) * b[i]);
        columns[q] = b.map((value, i) => Math.cos(angle) * value - Math.sin(angle) * a[i]);
      }
    }
  }
  return columns.map((column) => Math.hypot(...column));
}
