// What the extension and the evaluation of a triangular spline cost on one thread, and the order of the error.
// Usage: npm run bench -- triangular-cpu
import { runSteps } from '../../src/core/steps.js';
import { extend } from '../../src/core/triangular/extension.js';
import { TriangularSpline } from '../../src/index.js';
import { rmsDifference } from '../../test/support/measures.js';
import { franke } from '../../test/support/points.js';
import {
  interpolatingFits,
  KINDS,
  queries,
  randomFits,
  randomSpline,
  SPACES,
  splineFrom,
  UNIT_SQUARE,
} from '../../test/triangular/support.js';

const RUNS = 9;

/** Prints the median time of `work` for each of its `count` items. */
function report(name: string, count: number, work: () => unknown): void {
  const times = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  }).sort((a, b) => a - b);
  console.log(`${name.padEnd(56)} ${((1e6 * times[RUNS >> 1]) / count).toFixed(1).padStart(8)} ns`);
}

const points = queries(UNIT_SQUARE, 1_000_000);
const axis = { start: 0, step: 1 / 1999, count: 2000 };
for (const smoothness of [1, 2]) {
  console.log(`\nSmoothness ${smoothness}, 256 × 256 cells, with the allocation of the results`);
  const spline: TriangularSpline = randomSpline(smoothness, [256, 256], { domain: UNIT_SQUARE });
  report('a random point, on a new spline', 1e6, () =>
    TriangularSpline.adopt({ ...spline }).evaluate(points),
  );
  for (const derivatives of [0, 1] as const) {
    report(`a random point, derivatives ${derivatives}`, 1e6, () => spline.evaluate(points, { derivatives }));
    report(`a node of 2000 × 2000, derivatives ${derivatives}`, 4e6, () =>
      spline.evaluateGrid({ x: axis, y: axis }, { derivatives }),
    );
  }
}

console.log('\nExtension, for each cell');
for (const kind of KINDS) {
  const side = kind.smoothness === 1 ? 512 : 64;
  const plan = { ...kind, cells: [side, side] };
  const fits = randomFits(plan);
  report(`${kind.name} from ${kind.fits}`, side ** 2, () => runSteps(extend(plan, fits)));
}

console.log(
  "\nRMS error on Franke's function, from interpolants on the fitted triangles, at 40² and 80² cells",
);
const sample = queries(UNIT_SQUARE, 20_000);
const exact = sample.x.map((x, n) => franke(x, sample.y[n]));
for (const space of SPACES) {
  const [coarse, fine] = [40, 80].map((side) => {
    const plan = { ...space, fits: 'triangles', cells: [side, side] };
    const spline = splineFrom(plan, interpolatingFits(plan, franke), { domain: UNIT_SQUARE });
    return rmsDifference(spline.evaluate(sample).value, exact);
  });
  const order = Math.log2(coarse / fine).toFixed(2);
  console.log(`${space.name.padEnd(16)} ${coarse.toExponential(1)} ${fine.toExponential(1)} order ${order}`);
}
