import type { Interval } from '../../core/options.js';
import { withRoundingSlack } from '../../core/outside.js';

/** One axis as shaders/evaluate/locate.wgsl takes it. */
export type AxisParams = Readonly<Record<'whole' | 'ends' | 'slack' | 'pieces' | 'drift', ArrayLike<number>>>;

/** What the device needs to find the piece that holds a query. */
export interface AxisTables {
  /** A `Stretch` for each piece of each axis. */
  readonly stretches: Uint32Array;
  readonly axes: readonly AxisParams[];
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

/** The tables for queries that are offsets from `origin`. */
export function axisTables(axes: readonly { breaks: Float64Array }[], origin: readonly number[]): AxisTables {
  const stretches = new Uint32Array(4 * axes.reduce((sum, { breaks }) => sum + breaks.length - 1, 0));
  let next = 0;
  const paramsOf = ({ breaks }: { breaks: Float64Array }, axis: number): AxisParams => {
    const ends = endsOf(breaks);
    const bits = (range: Interval): Uint32Array =>
      new Uint32Array(Float64Array.from(range, (end) => end - origin[axis]).buffer);
    const first = next;
    next += breaks.length - 1;
    writeStretches(stretches.subarray(4 * first), breaks, origin[axis]);
    return {
      whole: writeStretches(new Uint32Array(4), ends, origin[axis]),
      ends: bits(ends),
      slack: bits(withRoundingSlack(ends)),
      pieces: [first, next - first],
      drift: driftOf(breaks),
    };
  };
  return { stretches, axes: axes.map(paramsOf) };
}
