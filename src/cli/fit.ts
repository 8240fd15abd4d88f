import { SplineError } from '../core/errors.js';
import { checkScatteredOptions } from '../core/scattered/check-options.js';
import type { Domain } from '../core/scattered/frame.js';
import type { ScatteredOptions } from '../core/scattered/options.js';
import { createEngine } from '../engine/create.js';
import { type CoordinateSystem, openPoints, type PointFileSource } from '../io/index.js';
import { crsDoubts, readCrsFlag, withKind } from './crs-flag.js';
import { type SharedFlags, sortFlags } from './flags.js';
import { formatOf, type OutputFlag } from './formats.js';
import { checkOutputs, writeOutputs } from './output-files.js';
import { FitProducts, outputGrid } from './products.js';
import { describe, type FitSummary } from './summary.js';
import type { Terminal } from './terminal.js';
import { expandWildcards } from './wildcards.js';

/** The other flags are options of `fitScattered`, under their own names. */
interface FitFlags extends SharedFlags {
  readonly output: readonly string[];
  readonly resolution?: number;
  readonly bounds?: Domain;
  readonly crs?: string;
  readonly tolerance?: number;
  readonly json?: boolean;
}

const OUTPUT_FLAGS: readonly OutputFlag[] = ['resolution', 'maxDistance', 'crs', 'tolerance'];

/** `webgpu-splines fit`: reads points, fits a surface, writes it in each format and reports. */
export async function fitCommand(
  patterns: readonly string[],
  flags: FitFlags,
  terminal: Terminal,
): Promise<void> {
  const start = performance.now();
  const { onProgress } = terminal;
  const { reading, engine: engineOptions, own } = sortFlags(flags);
  const {
    output: outputs,
    resolution,
    bounds,
    maxDistance,
    tolerance,
    crs: crsFlag,
    json,
    ...fitFlags
  } = own;
  const fitOptions = { ...fitFlags, domain: bounds, onProgress } as ScatteredOptions;

  // What can be refused without the points is refused before the long work.
  const idle = idleFlags(flags);
  const inputs = patterns.flatMap(expandWildcards);
  checkOutputs(outputs, inputs);
  checkScatteredOptions(fitOptions);
  if (bounds) checkRasterSize(flags, bounds);
  const givenCrs = crsFlag === undefined ? undefined : await readCrsFlag(crsFlag);
  const source = await openPoints(
    inputs.map((input) => terminal.input(input)),
    reading,
  );

  const engine = await createEngine(engineOptions);
  try {
    const fit = await engine.fitScattered(source, fitOptions).catch((error) => explain(error, source));
    checkRasterSize(flags, fit.report.domain);
    const label = givenCrs && withKind(givenCrs, fit.report.domain);
    const doubts = label ? crsDoubts(label, source.crs, fit.report.domain) : [];
    const crs = label ?? source.crs;
    const products = new FitProducts(engine, fit, {
      resolution,
      bounds,
      maxDistance,
      tolerance,
      crs,
      onProgress,
    });
    await writeOutputs(
      outputs.map((path) => ({ path, content: () => formatOf(path).write(products, { onProgress }) })),
    );
    const summary: FitSummary = {
      ...fit.report,
      warnings: [
        ...idle,
        ...doubts,
        ...source.warnings,
        ...fit.report.warnings,
        ...meshesInDegrees(outputs, crs),
      ],
      inputs: source.files,
      skipped: source.skipped,
      crs,
      grid: products.sampled && { x: products.sampled.x, y: products.sampled.y },
      outputs,
      seconds: (performance.now() - start) / 1000,
    };
    for (const warning of summary.warnings) terminal.complain('warning', warning);
    await terminal.print(json ? `${JSON.stringify(summary, null, 2)}\n` : describe(summary));
  } finally {
    engine.destroy();
  }
}

/** Checks the outputs' formats, and warns of each flag that none of them uses. */
function idleFlags(flags: FitFlags): string[] {
  const used = flags.output.map(formatOf).flatMap((format) => {
    const adaptive = flags.tolerance !== undefined && format.flags.includes('tolerance');
    return format.flags.filter((flag) => !(adaptive && flag === 'resolution'));
  });
  return OUTPUT_FLAGS.filter((flag) => flags[flag] !== undefined && !used.includes(flag)).map(
    (flag) => `the option "${flag}" has no effect on ${flags.output.join(', ')}`,
  );
}

/** Refuses a raster that is too large before any of it is computed. */
function checkRasterSize({ output, resolution, bounds }: FitFlags, domain: Domain): void {
  if (resolution === undefined) return;
  for (const { checkSize } of output.map(formatOf).filter(({ shape }) => shape === 'raster')) {
    const { x, y } = outputGrid(domain, resolution, bounds);
    checkSize?.(x.count, y.count);
  }
}

function meshesInDegrees(outputs: readonly string[], crs: CoordinateSystem | undefined): string[] {
  return outputs
    .filter((path) => crs?.geographic && formatOf(path).shape === 'mesh')
    .map(
      (path) => `${path} has x and y in degrees, so its heights are out of scale; project the points first`,
    );
}

/** When there is nothing to fit, the reader usually knows why. */
function explain(error: unknown, { warnings }: PointFileSource): never {
  if (!(error instanceof SplineError && error.code === 'too-few-points' && warnings.length > 0)) throw error;
  throw new SplineError(error.code, `${error.message}; ${warnings[0]}`);
}
