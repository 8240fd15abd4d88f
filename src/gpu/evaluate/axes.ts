import type { Interval } from '../../core/options.js';
import { withRoundingSlack } from '../../core/outside.js';

/** One axis as shaders/evaluate/locate.wgsl takes it. */
export type AxisParams = Readonly<Record<'whole' | 'inside' | 'pieces' | 'drift', ArrayLike<number>>>;

/** What the device needs to find the piece that holds a query. */
export interface AxisTables {
  /** A `Stretch` for each piece of each axis. */
  readonly stretches: Uint32Array;
  readonly axes: readonly AxisParams[];
  /** Whether the pieces of each axis are equally wide, as far as float32 can tell. */
  readonly equal: boolean;
}

/** Bounds the relative error of a float32 guess, which takes a few roundings of 2⁻²⁴. */
const GUESS_ERROR: number = 2 ** -20;

/** The first and the last of `breaks`. */
export function endsOf(breaks: Float64Array): Interval {
  return [breaks[0], breaks[breaks.length - 1]];
}

/** The stretches between consecutive `breaks`, measured from `origin`. */
function writeStretches(words: Uint32Array, breaks: ArrayLike<number>, origin: number): Uint32Array {
  const view = new DataView(words.buffer, words.byteOffset);
  for (let i = 0; i + 1 < breaks.length; i++) {
    const width = breaks[i + 1] - breaks[i];
    const scale = Math.floor(Math.log2(width));
    view.setFloat64(16 * i, breaks[i] - origin, true);
    view.setFloat32(16 * i + 8, 2 ** scale / width, true);
    view.setInt32(16 * i + 12, scale, true);
  }
  return words;
}

/** The least and the most by which a piece's index can exceed its place under even spacing. */
function driftOf(breaks: Float64Array): [number, number] {
  const [min, max] = endsOf(breaks);
  const count = breaks.length - 1;
  let least = 0;
  let most = 0;
  for (let i = 1; i < count; i++) {
    const drift = i - ((breaks[i] - min) / (max - min)) * count;
    least = Math.min(least, drift);
    most = Math.max(most, drift);
  }
  return [least - count * GUESS_ERROR, most + count * GUESS_ERROR];
}

function isEven(breaks: Float64Array): boolean {
  const [min, max] = endsOf(breaks);
  const count = breaks.length - 1;
  const width = (max - min) / count;
  // The guess must be right to half a piece.
  if (count * GUESS_ERROR > 0.25) return false;
  return breaks.every((at, i) => Math.abs(at - min - i * width) <= 2 ** -25 * width);
}

/** As `rank` in shaders/evaluate/float64.wgsl. */
function rank(x: number): number[] {
  const bits = new BigInt64Array(Float64Array.of(Math.abs(x)).buffer);
  if (x < 0) bits[0] = -bits[0];
  return [...new Uint32Array(bits.buffer)];
}

/** The tables for queries that are offsets from `origin`. */
export function axisTables(axes: readonly { breaks: Float64Array }[], origin: readonly number[]): AxisTables {
  const stretches = new Uint32Array(4 * axes.reduce((sum, { breaks }) => sum + breaks.length - 1, 0));
  let next = 0;
  const paramsOf = ({ breaks }: { breaks: Float64Array }, axis: number): AxisParams => {
    const ends = endsOf(breaks);
    const first = next;
    next += breaks.length - 1;
    writeStretches(stretches.subarray(4 * first), breaks, origin[axis]);
    return {
      whole: writeStretches(new Uint32Array(4), ends, origin[axis]),
      inside: withRoundingSlack(ends).flatMap((end) => rank(end - origin[axis])),
      pieces: [first, next - first],
      drift: driftOf(breaks),
    };
  };
  return { stretches, axes: axes.map(paramsOf), equal: axes.every(({ breaks }) => isEven(breaks)) };
}
