import { bernsteinCount } from '../../bezier/bernstein.js';
import { invalidOption } from '../../options.js';
import type { ExtensionPlan } from '../../triangular/layout.js';
import { TRIANGLES } from '../../triangular/mesh.js';
import { type Cells, type Domain, MAX_CELLS, MAX_CELLS_PER_SIDE } from '../frame.js';
import type { CheckedLocalOptions, ResolvedLocalOptions } from '../options.js';
import { bitLength, type SiteLattice, siteLattice, siteOf } from './sites.js';

/** Everything about a polynomial, hybrid or RBF fit but the points. Plain data, for either backend. */
export interface LocalPlan {
  readonly options: ResolvedLocalOptions;
  readonly extension: ExtensionPlan;
  readonly pointCount: number;
  readonly lattice: SiteLattice;
  /** The pyramid of counts starts at the nodes of this level, which hold a few points each. */
  readonly binLevel: number;
  /** The site of each side's centroid within its cell: x, y, x, y… */
  readonly centroids: Int32Array;
  /** The radii that a disk grows through, in sites. The first covers its triangle, the last all points. */
  readonly radii: Int32Array;
  /** The first guess at a disk's step in `radii`, and at the level to thin it at. */
  readonly typicalStep: number;
  readonly typicalLevel: number;
}

/** In cells. It covers the triangle, and leaves no point outside the disks of one configuration of the mesh. */
const FIRST_RADIUS: number = 1;

/** A disk doubles its area in two steps. */
const GROWTH: number = 2 ** 0.25;

/** About as many points as the default separation of radial functions leaves room for in a disk. */
const RADIAL_POINTS: number = 40;

/** Thinning throws data away, so by default it spares disks of up to this many points, as e02jd's example does. */
const LEAST_MAX_POINTS: number = 100;

export function planLocalFit(checked: CheckedLocalOptions, domain: Domain, pointCount: number): LocalPlan {
  const options = resolveOptions(checked, domain, pointCount);
  const { cells, smoothness, supersmooth, averaged, minPoints } = options;
  const lattice = siteLattice(cells);
  const sitesPerCell = 2 ** (lattice.fractionBits - lattice.siteShift);
  const sitesPerPoint = (cells[0] * cells[1] * sitesPerCell ** 2) / pointCount;
  const radii = diskRadii(cells, sitesPerCell);
  const keyBits = lattice.bitsX + lattice.bitsY;
  const centroids = TRIANGLES.flatMap(([a, b, c]) => [0, 1].map((axis) => (a[axis] + b[axis] + c[axis]) / 3));
  return {
    options,
    extension: { cells, smoothness, supersmooth, fits: averaged ? 'all-triangles' : 'triangles' },
    pointCount,
    lattice,
    binLevel: Math.max(0, keyBits - bitLength(pointCount >> 1)),
    centroids: Int32Array.from(centroids, (coordinate) => siteOf(lattice, coordinate, keyBits)),
    radii,
    typicalStep: radii.findIndex((radius) => Math.PI * radius ** 2 >= minPoints * sitesPerPoint),
    typicalLevel: Math.min(keyBits, bitLength(sitesPerPoint)),
  };
}

function resolveOptions(checked: CheckedLocalOptions, domain: Domain, count: number): ResolvedLocalOptions {
  const wanted = defaultMinPoints(checked);
  const { minPoints = Math.min(wanted, count, checked.maxPoints ?? count) } = checked;
  if (minPoints > count)
    throw invalidOption('minPoints', `at most the number of points, ${count}`, minPoints);
  const { maxPoints = Math.max(LEAST_MAX_POINTS, 2 * minPoints, 2 * wanted) } = checked;
  // Cells well inside a disk lose none of its detail, and their triangles pass the test on singular values.
  const pointsPerCell = Math.max(1, Math.min(4, wanted / 6));
  const { cells = squareCells(domain, Math.min(count / pointsPerCell, MAX_CELLS[checked.smoothness])) } =
    checked;
  return Object.freeze({ ...checked, domain, cells, minPoints, maxPoints });
}

function defaultMinPoints(options: CheckedLocalOptions): number {
  if (options.method === 'rbf') return RADIAL_POINTS;
  const { degree, minSingularValue } = options;
  const unknowns = bernsteinCount(degree);
  if (options.method === 'hybrid') return Math.max(RADIAL_POINTS, 3 * unknowns);
  // Enough evenly scattered points for the starting degree to pass the test on its singular value.
  return Math.ceil(unknowns * (2 + (degree + 1) * Math.min(1, minSingularValue)));
}

/** About `count` cells that are nearly square, but at least four across where there are enough. */
function squareCells({ x, y }: Domain, count: number): Cells {
  const aspect = (x[1] - x[0]) / (y[1] - y[0]);
  const stretch = Math.sqrt(Math.max(aspect, 1 / aspect));
  const short = Math.max(1, Math.round(Math.max(Math.sqrt(count) / stretch, Math.min(4, Math.sqrt(count)))));
  const long = Math.max(1, Math.min(Math.floor(count / short), MAX_CELLS_PER_SIDE));
  // A square domain must not tip either way by rounding.
  return Object.freeze(aspect > 0.999 ? ([long, short] as const) : ([short, long] as const));
}

function diskRadii(cells: Cells, sitesPerCell: number): Int32Array {
  // One site more than the geometry needs allows for the rounding of the centre.
  const radii = [FIRST_RADIUS * sitesPerCell + 1];
  const diagonal = Math.hypot(...cells) * sitesPerCell;
  while (radii[radii.length - 1] < GROWTH * diagonal) radii.push(radii[radii.length - 1] * GROWTH);
  return Int32Array.from(radii, Math.ceil);
}
