import type { Domain } from '../core/scattered/frame.js';
import type { ScatteredReport } from '../core/scattered/report.js';
import type { JobOptions } from '../core/steps.js';
import type { TriangularSpline } from '../core/triangular/spline.js';
import type { Engine } from '../engine/engine.js';
import { type CoordinateSystem, type GlbMesh, type Raster, rasterGrid } from '../io/index.js';
import type { Products } from './formats.js';

/** How the outputs sample the surface. */
export interface Sampling extends JobOptions {
  readonly resolution?: number;
  readonly bounds?: Domain;
  readonly maxDistance?: number;
  readonly tolerance?: number;
  readonly crs?: CoordinateSystem;
}

/** A raster has about a pixel for each point by default, within these limits. */
const DEFAULT_PIXELS = { least: 2 ** 19, most: 2 ** 24 } as const;
/** A mesh with more squares than this is made only on request. */
const DEFAULT_MESH_SQUARES: number = 2 ** 18;

/** The pixels of the outputs. Their edges start at the corner of `bounds`, or else at multiples of their size. */
export function outputGrid(
  domain: Domain,
  resolution: number,
  bounds: Domain | undefined,
): Pick<Raster, 'x' | 'y'> {
  return rasterGrid(domain, resolution, bounds && [bounds.x[0], bounds.y[1]]);
}

/** The raster and the mesh of a fit. */
export class FitProducts implements Products {
  readonly spline: TriangularSpline;
  /** The raster, once a format has asked for it. */
  sampled: Raster | undefined;
  readonly #engine: Engine;
  readonly #points: number;
  readonly #sampling: Sampling;

  constructor(
    engine: Engine,
    fit: { spline: TriangularSpline; report: ScatteredReport },
    sampling: Sampling,
  ) {
    this.spline = fit.spline;
    this.#engine = engine;
    this.#points = fit.report.points;
    this.#sampling = sampling;
  }

  async raster(): Promise<Raster> {
    if (this.sampled) return this.sampled;
    const { domain } = this.spline;
    const pixels = Math.min(Math.max(this.#points, DEFAULT_PIXELS.least), DEFAULT_PIXELS.most);
    const { resolution = roundSize(domain, pixels), bounds, maxDistance, crs, onProgress } = this.#sampling;
    const grid = outputGrid(domain, resolution, bounds);
    // Every centre is in the domain, but for rounding.
    const options = { outside: 'clamp', maxDistance, onProgress } as const;
    const { value } = await this.#engine.evaluateGrid(this.spline, grid, options);
    this.sampled = { ...grid, z: value, crs };
    return this.sampled;
  }

  mesh(): Promise<GlbMesh> {
    const { domain } = this.spline;
    const {
      resolution = roundSize(domain, DEFAULT_MESH_SQUARES),
      tolerance,
      maxDistance,
      onProgress,
    } = this.#sampling;
    const [nx, ny] = sidesOf(domain).map((side) => Math.max(1, Math.round(side / resolution)));
    const density = tolerance === undefined ? { segments: [nx, ny] as const } : { tolerance };
    return this.#engine.tessellate(this.spline, { ...density, maxDistance, onProgress });
  }
}

function sidesOf({ x, y }: Domain): number[] {
  return [x[1] - x[0], y[1] - y[0]];
}

/** The size, 1, 2 or 5 times a power of ten, that cuts the domain into about `count` squares. */
function roundSize(domain: Domain, count: number): number {
  const [width, height] = sidesOf(domain);
  const ideal = Math.min(Math.sqrt(width / count) * Math.sqrt(height), width / 2, height / 2);
  const step = Math.round(3 * Math.log10(ideal));
  const exponent = Math.floor(step / 3);
  return Number(`${[1, 2, 5][step - 3 * exponent]}e${exponent}`);
}
