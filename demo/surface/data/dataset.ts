import type { Domain, PointSource } from 'webgpu-splines';
import { type CoordinateSystem, openPoints, type PointArrays, type ReadOptions } from 'webgpu-splines/io';
import { rangeOf } from '../../shared/numbers.js';
import { SAMPLE_URL } from '../../shared/sample.js';
import type { Task } from '../task.js';
import { Reservoir } from './reservoir.js';
import { terrainChunks } from './terrain.js';

/** Points that are ready to fit. */
export interface Dataset {
  readonly name: string;
  readonly description: string;
  readonly source: PointSource;
  readonly count: number;
  /** A random share of the points, few enough to draw. */
  readonly sample: PointArrays;
  /** The sample's bounding box. */
  readonly extent: Domain;
  readonly warnings: readonly string[];
  readonly crs?: CoordinateSystem;
}

/** Gets a dataset. */
export type Loader = (task: Task) => Promise<Dataset>;

/** Up to this many points (600 MB) stay in memory between fits. More are read again for each. */
const MOST_KEPT: number = 25_000_000;
const MOST_DRAWN: number = 200_000;

/** As the command reads files. */
const CLEANED: ReadOptions = { noise: 'skip', placeholders: 'skip', dateline: 'auto' };

/** The files have no point of the chosen classes. */
export class AbsentClass extends Error {}

export function sampleLoader(): Loader {
  const description = 'Tennessee, in metres. Data from Matplotlib.';
  return async (task) => ({ ...(await read([SAMPLE_URL], {}, task)), name: 'Jacksboro fault', description });
}

export function fileLoader(files: readonly File[], options: ReadOptions): Loader {
  const name = files.length === 1 ? files[0].name : `${files[0].name} and ${files.length - 1} more`;
  return async (task) => ({ ...(await read(files, { ...CLEANED, ...options }, task)), name });
}

export function terrainLoader(count: number): Loader {
  return async (task) => {
    const job = task.step('Generating');
    const points = await gather(() => terrainChunks(count, job));
    const description = 'Random points on fractal mountains, with 0.5 m of noise.';
    return { ...points, name: 'Generated terrain', description, warnings: [] };
  };
}

async function read(
  inputs: readonly (File | URL)[],
  options: ReadOptions,
  task: Task,
): Promise<Omit<Dataset, 'name'>> {
  const source = await openPoints(inputs, { ...options, ...task.step('Reading') });
  const points = await gather(source);
  if (points.count === 0 && options.classes) {
    throw new AbsentClass(`no point is of class ${options.classes.join(' or ')}; choose another LiDAR class`);
  }
  const { files, crs, warnings } = source;
  const formats = new Set(files.map(({ format }) => (format === 'text' ? 'Text' : format.toUpperCase())));
  const description = [...formats, ...(crs?.epsg ? [`EPSG:${crs.epsg}`] : [])].join(' · ');
  // Later passes belong to later tasks, so they must not hold this one's signal.
  const again = points.count > MOST_KEPT ? await openPoints(inputs, options) : points.source;
  return { ...points, source: again, description, crs, warnings };
}

/** One pass over the chunks: counts them, samples them, and keeps them if they are not too many. */
async function gather(
  pass: () => AsyncIterable<PointArrays>,
): Promise<Pick<Dataset, 'source' | 'count' | 'sample' | 'extent'>> {
  const reservoir = new Reservoir(MOST_DRAWN);
  const chunks: PointArrays[] = [];
  for await (const chunk of pass()) {
    reservoir.add(chunk);
    if (reservoir.seen <= MOST_KEPT) chunks.push(chunk);
    else chunks.length = 0;
  }
  const sample = reservoir.points;
  const extent = { x: rangeOf(sample.x), y: rangeOf(sample.y) };
  return { source: () => chunks, count: reservoir.seen, sample, extent };
}
