// Derives the extension from the smoothness conditions. It is linear and the same everywhere, so it is enough
// to extend one fitted triangle, with all the others zero, on a small periodic mesh.
import { type Barycentric, bernsteinCount, blossom, type Point } from '../bezier/bernstein.js';
import {
  along,
  type Combination,
  highestDifference,
  jump,
  jumpsOfOrder,
  SPOKES,
  smoothAcross,
} from './conditions.js';
import { addMultiple, solveConstrained } from './elimination.js';
import { latticePoints, type Smoothness, WEST } from './mesh.js';

/** The weights of a lattice point on the coefficients of the west triangle of cell (0, 0), if it is near. */
export type Influence = (point: Point) => Float64Array | undefined;

/** The mesh has the cells from `FIRST` to `FIRST + PERIOD − 1` each way: more than a triangle reaches. */
const FIRST: number = -2;
const PERIOD: number = 6;

/** The coefficients found so far, each as its weights on those of the one fitted triangle. */
class PeriodicLattice {
  readonly degree: number;
  /** The number of weights. */
  readonly size: number;
  readonly #known: Map<number, Float64Array> = new Map();

  constructor(degree: number) {
    this.degree = degree;
    this.size = bernsteinCount(degree);
  }

  /** The weights of a point, which count as known from now on. They start as zeros. */
  weights(point: Point): Float64Array {
    const weights = this.#known.get(this.#key(point)) ?? new Float64Array(this.size);
    this.#known.set(this.#key(point), weights);
    return weights;
  }

  /** Finds the unknown coefficients in `conditions`, using any freedom to minimise the squared `penalties`. */
  settle(conditions: readonly Combination[], penalties: readonly Combination[] = []): void {
    const keys = new Set(conditions.flat().map(([point]) => this.#key(point)));
    const unknown = [...keys].filter((key) => !this.#known.has(key));
    const toRow = (combination: Combination): Float64Array => {
      const row = new Float64Array(unknown.length + this.size);
      for (const [point, weight] of combination) {
        const known = this.#known.get(this.#key(point));
        if (known) addMultiple(row, known, weight, unknown.length);
        else row[unknown.indexOf(this.#key(point))] += weight;
      }
      return row;
    };
    const solution = solveConstrained(unknown.length, conditions.map(toRow), penalties.map(toRow));
    for (const [index, key] of unknown.entries()) this.#known.set(key, solution[index]);
  }

  #key([x, y]: Point): number {
    const span = 2 * this.degree * PERIOD;
    return ((x + span) % span) + span * ((y + span) % span);
  }
}

/** How one fitted triangle enters the spline. */
export function deriveInfluence(smoothness: Smoothness, supersmooth: boolean): Influence {
  const degree = 3 * smoothness;
  const lattice = new PeriodicLattice(degree);
  const cells = Array.from({ length: PERIOD ** 2 }, (_, n): Point => {
    return [FIRST + (n % PERIOD), FIRST + Math.floor(n / PERIOD)];
  });
  const corner = ([i, j]: Point): Point => [2 * degree * i, 2 * degree * j];
  const vertices = cells.map(corner);
  const black = cells.filter(([i, j]) => (i + j) % 2 === 0);
  const white = cells.filter(([i, j]) => (i + j) % 2 !== 0);

  for (const [i, j] of black) {
    for (const [index, point] of latticePoints(degree, WEST, i, j).entries()) {
      lattice.weights(point)[index] = i === 0 && j === 0 ? 1 : 0;
    }
  }
  // Every grid vertex belongs to one fitted triangle, which fixes the disk around it.
  for (const vertex of vertices) lattice.settle(smoothAround(vertex, smoothness, smoothness));
  if (smoothness === 2) settleThirdRings(lattice, vertices, supersmooth);
  for (const cell of black) settleCell(lattice, corner(cell), smoothness, false);
  for (const cell of white) settleCell(lattice, corner(cell), smoothness, true);

  const isNear = (step: number): boolean =>
    step >= 2 * degree * FIRST && step < 2 * degree * (FIRST + PERIOD);
  return (point) => (point.every(isNear) ? lattice.weights(point) : undefined);
}

function smoothAround(vertex: Point, smoothness: Smoothness, radius: number): Combination[] {
  return SPOKES.flatMap((_, spoke) => smoothAcross(vertex, spoke, smoothness, radius));
}

/** Sextics have freedoms to spare: the middle of each grid edge, and then one in ring 3 of each vertex. */
function settleThirdRings(lattice: PeriodicLattice, vertices: readonly Point[], supersmooth: boolean): void {
  for (const vertex of vertices) {
    for (const spoke of [0, 2]) {
      if (supersmooth) lattice.weights(along(vertex, spoke, 3));
      else lattice.settle([highestDifference(vertex, spoke, 6)]);
    }
  }
  if (supersmooth) continueToEdgeMiddles(lattice);
  for (const vertex of vertices) {
    const thirdJumps = SPOKES.map((_, spoke) => jump(vertex, spoke, 3, 3));
    lattice.settle(smoothAround(vertex, 2, 3), thirdJumps);
  }
}

/** The middle of an edge is the mean of what the fitted sextics at its ends give it: here, one of them. */
function continueToEdgeMiddles(lattice: PeriodicLattice): void {
  const inWestTriangle = ([x, y]: Point): Barycentric => [(y - x) / 12, 1 - (x + y) / 12, x / 6];
  for (const spoke of [4, 6, 0]) {
    // The three other edges at the triangle's lower vertex, and the opposite ones at its upper vertex.
    for (const upper of [0, 1]) {
      const vertex: Point = [0, 12 * upper];
      const direction = spoke + 4 * upper;
      const [near, far] = [vertex, along(vertex, direction, 6)].map(inWestTriangle);
      const weights = lattice.weights(along(vertex, direction, 3));
      for (const index of weights.keys()) {
        const unit = weights.map((_, other) => Number(other === index));
        weights[index] = blossom(unit, [near, near, near, far, far, far]) / 2;
      }
    }
  }
}

/**
 * A black cell follows from its fitted triangle and its corners. A white cell joins its black neighbours, and
 * spends the five freedoms that a sextic then has left on small jumps in the next derivative.
 */
function settleCell(lattice: PeriodicLattice, origin: Point, smoothness: Smoothness, white: boolean): void {
  const { degree } = lattice;
  const conditions: Combination[] = [];
  const penalties: Combination[] = [];
  for (let edge = 0, vertex = origin; edge < 8; vertex = along(vertex, edge, degree), edge += 2) {
    conditions.push(...smoothAcross(vertex, edge + 1, smoothness, degree));
    if (!white) continue;
    conditions.push(...smoothAcross(vertex, edge, smoothness, degree));
    penalties.push(...jumpsOfOrder(vertex, edge + 1, smoothness + 1, degree));
  }
  lattice.settle(conditions, penalties);
}
