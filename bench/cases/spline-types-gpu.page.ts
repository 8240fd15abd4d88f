// The part of spline-types-gpu.ts that runs in Chrome.
import { type BSplineCurve, ChebyshevSeries, createEngine } from '../../src/index.js';
import {
  randomCurve,
  randomPatches,
  randomPatchPoints,
  randomSurface,
  uniform,
} from '../../test/curve/random-splines.js';
import { ON_MAP, randomPath } from '../../test/path/support.js';
import { relativeError } from '../../test/support/measures.js';
import { seededRandom } from '../../test/support/random.js';

/** The largest difference from the core that passes, as a share of the range of the values. */
const TOLERANCE: number = 1e-5;
const UNIX_TIME: number = 1.7e9;

type Evaluation = Partial<Record<'value' | 'x' | 'y' | 'z', Float64Array>>;

/** A spline with its queries, and the method that takes them. */
interface Case {
  readonly spline: object;
  readonly queries: object;
  readonly options?: object;
  readonly method?: 'evaluateGrid';
}

function cases(count: number): Record<string, () => Case> {
  const random = seededRandom(1);
  const inUnixTime = { start: UNIX_TIME, step: 60, height: 400 };
  const curve = (spline: BSplineCurve | ChebyshevSeries): Case => ({
    spline,
    queries: { x: uniform(random, count, spline.domain) },
  });
  const onKnots = (side: string): Case => {
    const spline = randomCurve(random, { ...inUnixTime, count: 1000, repeats: 0.7 });
    const x = uniform(random, count, [3, 1000]).map((index) => spline.knots[Math.floor(index)]);
    return { spline, queries: { x }, options: { side } };
  };
  const path = (rational: boolean): Case => {
    const spline = randomPath(random, { start: UNIX_TIME, step: 60, count: 1000, centre: ON_MAP, rational });
    return { spline, queries: { t: uniform(random, count, spline.domain) } };
  };
  const surface = (degree: number[], length: number): Case => {
    const spline = randomSurface(random, { ...inUnixTime, degree, counts: [500, 500] });
    return {
      spline,
      queries: { x: uniform(random, length, spline.domain.x), y: uniform(random, length, spline.domain.y) },
    };
  };
  const patches = (degree: number, dimension: number): Case => {
    const spline = randomPatches(random, { degree, dimension, count: 1000, height: 5e6 });
    return { spline, queries: randomPatchPoints(random, spline, count) };
  };
  return {
    'Cubic curve near 0': () => curve(randomCurve(random, { count: 1000 })),
    'Cubic curve, Unix time': () => curve(randomCurve(random, { ...inUnixTime, count: 1000 })),
    'Quintic curve, Unix time': () => curve(randomCurve(random, { ...inUnixTime, count: 1000, degree: 5 })),
    'Cubic with jumps, on its knots from the left': () => onKnots('left'),
    'Cubic with jumps, on its knots from the right': () => onKnots('right'),
    'Chebyshev series, 50 terms, Unix time': () =>
      curve(
        new ChebyshevSeries({ coefficients: uniform(random, 50), domain: [UNIX_TIME, UNIX_TIME + 86400] }),
      ),
    'Bicubic, Unix time': () => surface([3, 3], count),
    'Bicubic on a grid, Unix time': () => ({
      ...surface([3, 3], Math.ceil(Math.sqrt(count))),
      method: 'evaluateGrid',
    }),
    'Biquintic, Unix time': () => surface([5, 5], count),
    'Cubic patches in space': () => patches(3, 3),
    'Scalar patches of degree 10': () => patches(10, 1),
    'Cubic path at map coordinates, Unix time': () => path(false),
    'Rational path, the same': () => path(true),
  };
}

async function timed(work: () => Evaluation | Promise<Evaluation>): Promise<[Float64Array[], string]> {
  const start = performance.now();
  const { value, x, y, z } = await work();
  return [
    [value, x, y, z].filter((field) => field !== undefined),
    `${Math.round(performance.now() - start)} ms`,
  ];
}

/** Prints a table, and says whether every case was within the tolerance. */
export async function compare(count: number, only: string): Promise<boolean> {
  const engine = await createEngine({ backend: 'gpu' });
  const info = engine.device?.adapterInfo;
  const kind = info?.isFallbackAdapter ? 'software' : 'hardware';
  console.log(
    `${count} points a case, with random coefficients, on ${info?.vendor} ${info?.architecture} (${kind}).`,
  );
  console.log('Times are of one call, with its compiling and its copying.\n');
  console.log(
    `| Spline | Largest difference over the range | WebGPU, ${kind} | One CPU thread |\n| --- | ---: | ---: | ---: |`,
  );
  let agreed = true;
  for (const [name, make] of Object.entries(cases(count))) {
    if (!name.includes(only)) continue;
    const { spline, queries, options, method = 'evaluate' } = make();
    const [actual, gpuTime] = await timed(() => engine[method](spline, queries, options));
    const [expected, cpuTime] = await timed(() => spline[method](queries, options));
    const error = Math.max(...actual.map((field, k) => relativeError(field, expected[k], true)));
    agreed &&= error <= TOLERANCE;
    console.log(`| ${name} | ${error.toExponential(1)} | ${gpuTime} | ${cpuTime} |`);
  }
  engine.destroy();
  return agreed;
}
