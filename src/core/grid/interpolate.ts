import { type Grid, gridCoordinates } from '../axis.js';
import { asFloat64, type Column, checkColumn, checkFinite } from '../columns.js';
import { checkSolved, collocation } from '../curve/collocation.js';
import { interpolationKnots } from '../curve/knots.js';
import { SplineError, show } from '../errors.js';
import { BSplineSurface } from './bspline-surface.js';

/** Heights at the nodes of a grid. Each axis may rise or fall. */
export interface GridPoints extends Grid {
  /** Flat, x fastest: `z[j * nx + i]`. */
  readonly z: Column;
}

/**
 * The bicubic spline through a grid of at least 4 × 4 heights, with not-a-knot edges.
 *
 * @example
 * const axis = { start: 0, step: 10, count: 4 };
 * const surface = interpolateGrid({ x: axis, y: axis, z: sixteenHeights });
 */
export function interpolateGrid(grid: GridPoints): BSplineSurface {
  const given = gridCoordinates(grid);
  const x = risingSites('x', given.x);
  const y = risingSites('y', given.y);
  const z = checkedHeights(grid.z, x.length, y.length);
  const knotsX = interpolationKnots(x);
  const knotsY = interpolationKnots(y);

  // The system is a Kronecker product: interpolate along every row, and then down every column.
  const coefficients = new Float64Array(z.length);
  const alongRow = collocation('x', x, knotsX);
  const rowOf = (values: Float64Array, j: number): Float64Array =>
    values.subarray(j * x.length, (j + 1) * x.length);
  const heightsOf = (j: number): Float64Array => {
    const row = rowOf(z, y === given.y ? j : y.length - 1 - j);
    return x === given.x ? row : row.toReversed();
  };
  collocation('y', y, knotsY).solveColumns(coefficients, (j) => {
    if (j % 2 === 1) return;
    const next = Math.min(j + 1, y.length - 1);
    alongRow.solveTwo(heightsOf(j), heightsOf(next), rowOf(coefficients, j), rowOf(coefficients, next));
  });
  // A gap or an overflow anywhere has spread to the first row.
  if (!rowOf(coefficients, 0).every(Number.isFinite)) {
    checkNoGaps(z, x.length);
    checkSolved(coefficients);
  }
  return BSplineSurface.adopt({ knotsX, knotsY, coefficients });
}

/** `sites` itself if it rises, or a reversed copy if it falls. */
function risingSites(name: string, sites: Float64Array): Float64Array {
  if (sites.length < 4) {
    throw new SplineError(
      'too-few-points',
      `a bicubic needs at least 4 values of ${name}, but there are ${sites.length}`,
    );
  }
  checkFinite(name, sites);
  const rises = sites[0] < sites[1];
  for (let i = 1; i < sites.length; i++) {
    if (rises ? sites[i - 1] < sites[i] : sites[i - 1] > sites[i]) continue;
    throw new SplineError(
      sites[i - 1] === sites[i] ? 'duplicate-coordinate' : 'unordered-axis',
      `${name} must rise or fall strictly, but ${name}[${i}] is ${sites[i]} after ${sites[i - 1]}`,
    );
  }
  return rises ? sites : sites.toReversed();
}

function checkedHeights(z: Column, nx: number, ny: number): Float64Array {
  checkColumn('z', z);
  if (z.length !== nx * ny) {
    const advice = typeof z[0] === 'object' ? '; join its rows into one flat array' : '';
    throw new SplineError(
      'length-mismatch',
      `z has ${z.length} values, but the grid has ${nx} × ${ny} nodes${advice}`,
    );
  }
  if (Array.isArray(z)) checkNoGaps(z, nx);
  return asFloat64('z', z);
}

function checkNoGaps(z: Column, nx: number): void {
  for (let i = 0; i < z.length; i++) {
    if (Number.isFinite(z[i])) continue;
    throw new SplineError(
      'not-finite',
      `z[${i}], in row ${Math.floor(i / nx)} and column ${i % nx}, is ${show(z[i])}; for a grid with gaps, give the known nodes to fitScattered`,
    );
  }
}
