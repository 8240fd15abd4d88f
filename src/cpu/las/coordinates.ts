// How LAZ predicts x, y and z. Both of its schemes do it alike.
import { type ArithmeticDecoder, DifferenceDecoder } from './arithmetic.js';

/** A window is five values in order, then whether the next one to come pushes out the lowest. */
const WINDOW: number = 6;
const KINDS: number = 16;

/**
 * Puts `value` into the window at `at`, which gives LAZ's running median of five. Instead of the oldest value
 * it drops the highest or the lowest, and changes sides when a value falls on the side that it drops.
 */
function addToWindow(windows: Int32Array, at: number, value: number): void {
  const median = windows[at + 2];
  const side = windows[at + 5];
  let rising = value;
  for (let i = 0; i < 4; i++) {
    // A swap without a branch, which the processor would guess wrong half the time.
    const kept = windows[at + side + i];
    const swap = (kept ^ rising) & -Number(kept < rising);
    windows[at + i] = rising ^ swap;
    rising = kept ^ swap;
  }
  windows[at + 4] = rising;
  windows[at + 5] = Number(value > median) | (Number(value === median) & ~side);
}

/** Follows the position of one scanner from point to point. */
export class CoordinateDecoder {
  /** The last x, y and z, in the file's whole units. */
  readonly position: Int32Array;
  /** The last z at each distance from the last return of a pulse. */
  readonly #heights: Int32Array;
  /** The recent steps in x, then in y, for each kind of return. */
  readonly #steps: Int32Array = new Int32Array(2 * WINDOW * KINDS);
  readonly #x: DifferenceDecoder;
  readonly #y: DifferenceDecoder;
  readonly #z: DifferenceDecoder | undefined;

  /** Without `zStream`, z never changes. `firstHeight` predicts the first z. */
  constructor(
    start: ArrayLike<number>,
    firstHeight: number,
    xyStream: ArithmeticDecoder,
    zStream: ArithmeticDecoder | undefined,
  ) {
    this.position = Int32Array.from(start);
    this.#heights = new Int32Array(8).fill(firstHeight);
    this.#x = new DifferenceDecoder(xyStream, 32, 2);
    this.#y = new DifferenceDecoder(xyStream, 32, 22);
    this.#z = zStream && new DifferenceDecoder(zStream, 32, 20);
  }

  /** Moves to the next point: return `number` of the `count` of its pulse, which make it of this `kind`. */
  advance(kind: number, number: number, count: number): void {
    const { position } = this;
    const steps = this.#steps;
    const single = count === 1 ? 1 : 0;

    const xWindow = 2 * WINDOW * kind;
    const xStep = (steps[xWindow + 2] + this.#x.next(single)) | 0;
    position[0] += xStep;
    addToWindow(steps, xWindow, xStep);

    const yWindow = xWindow + WINDOW;
    const yStep = (steps[yWindow + 2] + this.#y.next(single + Math.min(this.#x.bits & ~1, 20))) | 0;
    position[1] += yStep;
    addToWindow(steps, yWindow, yStep);

    if (!this.#z) return;
    const level = Math.min(Math.abs(count - number), 7);
    this.#heights[level] += this.#z.next(single + Math.min(((this.#x.bits + this.#y.bits) >> 1) & ~1, 18));
    position[2] = this.#heights[level];
  }
}

/** The x, y and z at the start of a record. */
export function positionIn(record: DataView): number[] {
  return [0, 4, 8].map((at) => record.getInt32(at, true));
}

/** Writes x, y and z at the start of the record at `at`. */
export function writePosition(records: DataView, at: number, position: Int32Array): void {
  records.setInt32(at, position[0], true);
  records.setInt32(at + 4, position[1], true);
  records.setInt32(at + 8, position[2], true);
}

/** A table of the format, from one hexadecimal digit for each entry. */
export function hexTable(rows: readonly string[]): Uint8Array {
  return Uint8Array.from(rows.join(''), (digit) => Number.parseInt(digit, 16));
}
