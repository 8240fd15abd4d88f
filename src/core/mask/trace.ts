/** The corners of a square of four samples, anticlockwise from its lower left. Side k runs from k to k + 1. */
const CORNER_X: readonly number[] = [0, 1, 1, 0, 0];
const CORNER_Y: readonly number[] = [0, 0, 1, 1, 0];

/**
 * The closed, anticlockwise outlines of where `field` exceeds `level`, without their holes, by marching
 * squares. Sample `(i, j)` lies at those coordinates, and none on the border may exceed the level.
 */
export function traceOutlines(field: Float32Array, width: number, level: number): number[][][] {
  const outlines: number[][][] = [];
  /** The squares that a line has entered by their lower side. */
  const entered = new Set<number>();
  for (let square = 0; square + 1 < field.length; square++) {
    if (!(field[square] > level && field[square + 1] <= level) || entered.has(square)) continue;
    const ring: number[][] = [];
    let [i, j, side] = [square % width, Math.floor(square / width), 0];
    const corner = (k: number): number => field[(j + CORNER_Y[k]) * width + i + CORNER_X[k]];
    do {
      if (side === 0) entered.add(j * width + i);
      const share = (corner(side) - level) / (corner(side) - corner(side + 1));
      const along = (ends: readonly number[]): number => ends[side] + share * (ends[side + 1] - ends[side]);
      extend(ring, [i + along(CORNER_X), j + along(CORNER_Y)]);
      // It leaves by the first side that ends inside, which joins inside corners that face each other.
      do side = (side + 1) % 4;
      while (corner(side + 1) <= level);
      i += CORNER_Y[side + 1] - CORNER_Y[side];
      j -= CORNER_X[side + 1] - CORNER_X[side];
      side = (side + 2) % 4;
    } while (side !== 0 || j * width + i !== square);
    ring.push(ring[0]);
    if (signedArea(ring) > 0) outlines.push(ring);
  }
  return outlines;
}

/** Adds a position, in place of the last if that lies on the way to it. */
function extend(ring: number[][], [x, y]: number[]): void {
  const [a, b] = [ring.at(-2), ring.at(-1)];
  if (a && b && (b[0] - a[0]) * (y - a[1]) === (b[1] - a[1]) * (x - a[0])) ring.pop();
  ring.push([x, y]);
}

function signedArea(ring: number[][]): number {
  return ring.slice(1).reduce((sum, [x, y], k) => sum + ((ring[k][0] - x) * (ring[k][1] + y)) / 2, 0);
}
