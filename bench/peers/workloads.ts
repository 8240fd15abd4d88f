import { uniform } from '../../test/curve/random-splines.js';
import { extremes } from '../../test/support/measures.js';
import { franke, randomPoints } from '../../test/support/points.js';
import { normal, seededRandom } from '../../test/support/random.js';
import { readSurvey } from '../../test/support/surveys.js';

/** The input of some tools, and the right answers to its queries. */
export interface Workload {
  readonly name: string;
  /** Each becomes a file of float64, which a tool reads by its name. */
  readonly columns: Readonly<Record<string, Float64Array>>;
  readonly truth: Float64Array;
}

type Points = Record<'x' | 'y' | 'z', Float64Array>;

const MILLION: number = 1_000_000;
const MOST_NODES: number = 3 * MILLION;
const NOISE: number = 0.1;

function unitAxis(count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, i) => i / (count - 1));
}

function frankeOn(axis: Float64Array): Float64Array {
  return Float64Array.from({ length: axis.length ** 2 }, (_, k) =>
    franke(axis[k % axis.length], axis[Math.floor(k / axis.length)]),
  );
}

function interleave(...columns: Float64Array[]): Float64Array {
  const width = columns.length;
  return new Float64Array(width * columns[0].length).map((_, k) => columns[k % width][Math.floor(k / width)]);
}

/** Scattered points in the forms that the tools take. `lattice` is GMT's region and its numbers of nodes. */
function scattered(points: Points, queries: Points, lattice: number[]): Workload['columns'] {
  return {
    ...points,
    xyz: interleave(points.x, points.y, points.z),
    queryX: queries.x,
    queryY: queries.y,
    queryXY: interleave(queries.x, queries.y),
    lattice: Float64Array.from(lattice),
  };
}

export function frankePoints(): Workload {
  const points = randomPoints(MILLION, { seed: 1 });
  const queries = randomPoints(MILLION, { seed: 2 });
  const axis = unitAxis(256);
  const columns = scattered(points, queries, [0, 1, 0, 1, 1000, 1000]);
  return {
    name: 'franke',
    columns: { ...columns, xy: interleave(points.x, points.y), axis, heights: frankeOn(axis) },
    truth: queries.z,
  };
}

/** Nine tenths of a survey, to predict those of the rest that lie in their bounding box. */
export function survey(folder: string, name: string): Workload {
  const all: Points = readSurvey(folder, name);
  const select = (keep: (i: number) => boolean): Points => {
    const [x, y, z] = [all.x, all.y, all.z].map((column) => column.filter((_, i) => keep(i)));
    return { x, y, z };
  };
  const points = select((i) => i % 10 !== 9);
  const [[west, east], [south, north]] = [extremes(points.x), extremes(points.y)];
  const queries = select(
    (i) => i % 10 === 9 && all.x[i] >= west && all.x[i] <= east && all.y[i] >= south && all.y[i] <= north,
  );
  const nodes = Math.min(4 * points.x.length, MOST_NODES);
  const nx = Math.round(Math.sqrt((nodes * (east - west)) / (north - south)));
  const lattice = [west, east, south, north, nx, Math.floor(nodes / nx)];
  return { name, columns: scattered(points, queries, lattice), truth: queries.z };
}

function signal(x: number): number {
  return Math.sin(40 * x) + Math.exp(-2000 * (x - 0.6) ** 2);
}

/** Sorted sites from 0 to 1, with gaps that vary fourfold. */
function unevenAxis(count: number): Float64Array {
  const jitter = uniform(seededRandom(1), count, [-0.3, 0.3]);
  return unitAxis(count).map((x, i) => (i === 0 || i === count - 1 ? x : x + jitter[i] / count));
}

export function unevenCurve(): Workload {
  const x = unevenAxis(1000);
  const queryX = uniform(seededRandom(2), MILLION, [0, 1]);
  return { name: 'curve', columns: { x, y: x.map(signal), queryX }, truth: queryX.map(signal) };
}

/** Points of a helix at uneven times. Only the error of x is measured. */
export function helix(order: 'random' | 'ordered'): Workload {
  const t = unevenAxis(1000);
  const queryT = order === 'random' ? uniform(seededRandom(2), 10 * MILLION, [0, 1]) : unitAxis(10 * MILLION);
  const [cosine, sine] = [Math.cos, Math.sin].map((wave) => (time: number) => wave(40 * time));
  const columns = { t, x: t.map(cosine), y: t.map(sine), z: t, queryT };
  return { name: `helix-${order}`, columns, truth: queryT.map(cosine) };
}

export function frankeGrid(): Workload {
  const [axis, queryAxis] = [unitAxis(1000), unitAxis(2000)];
  return { name: 'grid', columns: { axis, heights: frankeOn(axis), queryAxis }, truth: frankeOn(queryAxis) };
}

/** The smoothing factor is the sum of squares of the noise itself. */
export function noisySeries(): Workload {
  const random = seededRandom(3);
  const x = unevenAxis(100_000);
  const noise = x.map(() => NOISE * normal(random));
  const y = x.map((site, i) => signal(site) + noise[i]);
  const smoothing = Float64Array.of(noise.reduce((sum, error) => sum + error ** 2, 0));
  const queryX = uniform(random, x.length, [0, 1]);
  return { name: 'series', columns: { x, y, smoothing, queryX }, truth: queryX.map(signal) };
}
