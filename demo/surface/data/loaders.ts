// Where points come from: the sample, files, or the generator.
import { openPoints, type PointArrays, type ReadOptions, unitsOf } from 'webgpu-splines/io';
import { SAMPLE_URL } from '../../shared/sample.js';
import type { Task } from '../task.js';
import type { Survey } from './dataset.js';
import { terrainChunks } from './terrain.js';

/** Opens a survey. */
export type Loader = (task: Task) => Promise<Survey>;

/** The files have no point of the chosen classes. */
export class AbsentClass extends Error {}

/** As the command reads files. */
const CLEANED: ReadOptions = { noise: 'skip', placeholders: 'skip', dateline: 'auto' };
const SYMBOLS = { metre: 'm', foot: 'ft', 'US survey foot': 'ftUS', degree: '°' } as const;
const IN_METRES: Survey['units'] = { across: 'm', height: 'm' };

export function sampleLoader(): Loader {
  const about = {
    name: 'Jacksboro fault',
    description: 'Tennessee. Data from Matplotlib.',
    units: IN_METRES,
  };
  return async (task) => ({ ...(await open([SAMPLE_URL], {}, task)), ...about });
}

export function fileLoader(files: readonly File[], options: ReadOptions): Loader {
  const name = files.length === 1 ? files[0].name : `${files[0].name} and ${files.length - 1} more`;
  return async (task) => ({ ...(await open(files, { ...CLEANED, ...options }, task)), name });
}

export function terrainLoader(count: number): Loader {
  return async (task) => ({
    name: 'Generated terrain',
    description: 'Random points on a fractal coast, with 5 cm of noise.',
    units: IN_METRES,
    first: terrainChunks(count, task.step('Generating')),
    again: () => terrainChunks(count),
    warnings: () => [],
  });
}

async function open(
  inputs: readonly (File | URL)[],
  options: ReadOptions,
  task: Task,
): Promise<Omit<Survey, 'name'>> {
  const source = await openPoints(inputs, { ...options, ...task.step('Reading') });
  const chunks = await unlessEmpty(source()[Symbol.asyncIterator]());
  if (!chunks && options.classes) {
    throw new AbsentClass(`no point is of class ${options.classes.join(' or ')}; choose another LiDAR class`);
  }
  const { files, crs } = source;
  const { xy, z } = unitsOf(crs);
  const formats = new Set(files.map(({ format }) => (format === 'text' ? 'Text' : format.toUpperCase())));
  return {
    description: [...formats, ...(crs?.epsg ? [`EPSG:${crs.epsg}`] : [])].join(' · '),
    crs,
    units: { across: xy && SYMBOLS[xy], height: z && SYMBOLS[z] },
    first: chunks ?? (async function* () {})(),
    async *again(): AsyncGenerator<PointArrays> {
      yield* (await openPoints(inputs, options))();
    },
    warnings: () => source.warnings,
  };
}

/** Reads up to the first point. If there is one, it returns all the chunks from there on. */
async function unlessEmpty(
  chunks: AsyncIterator<PointArrays>,
): Promise<AsyncIterable<PointArrays> | undefined> {
  let next = await chunks.next();
  while (!next.done && next.value.x.length === 0) next = await chunks.next();
  if (next.done) return undefined;
  return (async function* () {
    yield next.value;
    yield* { [Symbol.asyncIterator]: () => chunks };
  })();
}
