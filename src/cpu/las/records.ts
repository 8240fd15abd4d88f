import type { Interval } from '../../core/options.js';
import { allocatePoints, type PointColumns } from '../../core/scattered/points.js';

/** One value for each of x, y and z. */
export type Triple<Value = number> = readonly [x: Value, y: Value, z: Value];

/** How the records of a LAS file become points, and which of them are wanted. */
export interface Selection {
  readonly pointFormat: number;
  readonly scale: Triple;
  readonly offset: Triple;
  /** Where the header says that the points lie. */
  readonly extent: Triple<Interval>;
  /** 1 for each class to keep. */
  readonly classes: Uint8Array;
  readonly returns: 'first' | 'last' | undefined;
  /** The x and y to keep. */
  readonly bounds: readonly [x: Interval, y: Interval];
}

/** The wanted points among some records, and what was met on the way. */
export interface Selected {
  readonly points: PointColumns;
  readonly records: number;
  /** The points of each class, kept or not, among those that the other filters pass. */
  readonly classCounts: Uint32Array;
  /** The kept points that lie outside the header's extent. */
  readonly strays: number;
}

let scratch: PointColumns | undefined;

/** Filters records that are `stride` bytes apart. Withheld points are never kept. */
export function selectPoints(bytes: Uint8Array, stride: number, selection: Selection): Selected {
  const records = bytes.length / stride;
  if (!scratch || scratch.x.length < records) scratch = allocatePoints(records, false);
  const classCounts = new Uint32Array(256);
  const count = copyWanted(bytes, stride, selection, scratch, classCounts);
  const [x, y, z] = [scratch.x, scratch.y, scratch.z].map((column) => column.slice(0, count));
  const points = { x, y, z };
  return { points, records, classCounts, strays: countOutside(points, selection.extent) };
}

function copyWanted(
  bytes: Uint8Array,
  stride: number,
  { pointFormat, scale, offset, classes, returns, bounds }: Selection,
  { x, y, z }: PointColumns,
  classCounts: Uint32Array,
): number {
  const [scaleX, scaleY, scaleZ] = scale;
  const [offsetX, offsetY, offsetZ] = offset;
  const [[left, right], [bottom, top]] = bounds;
  // Formats 0 to 5 pack five bits of class and three flags into byte 15; later ones give the class byte 16.
  const [classAt, classMask, withheldBit] = pointFormat < 6 ? [15, 0x1f, 0x80] : [16, 0xff, 0x04];
  const wantedReturns = returnsTable(returns, pointFormat < 6 ? 3 : 4);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let count = 0;
  for (let at = 0; at < bytes.length; at += stride) {
    if (bytes[at + 15] & withheldBit || wantedReturns[bytes[at + 14]] === 0) continue;
    const east = view.getInt32(at, true) * scaleX + offsetX;
    const north = view.getInt32(at + 4, true) * scaleY + offsetY;
    if (east < left || east > right || north < bottom || north > top) continue;
    const classification = bytes[at + classAt] & classMask;
    classCounts[classification]++;
    x[count] = east;
    y[count] = north;
    z[count] = view.getInt32(at + 8, true) * scaleZ + offsetZ;
    count += classes[classification];
  }
  return count;
}

/**
 * 1 for each wanted value of byte 14, which holds the return number and then the pulse's count of returns, in
 * `bits` each. A point that leaves both at 0, as one from photographs does, is a pulse's only return.
 */
function returnsTable(returns: Selection['returns'], bits: number): Uint8Array {
  const table = new Uint8Array(256).fill(1);
  if (!returns) return table;
  const mask = (1 << bits) - 1;
  return table.map((_, byte) => {
    const [number, count] = [byte & mask, (byte >> bits) & mask];
    return Number(returns === 'first' ? number <= 1 : Math.max(number, 1) >= count);
  });
}

function countOutside({ x, y, z }: PointColumns, extent: Triple<Interval>): number {
  const [[left, right], [bottom, top], [low, high]] = extent;
  let count = 0;
  for (let i = 0; i < x.length; i++) {
    if (x[i] < left || x[i] > right || y[i] < bottom || y[i] > top || z[i] < low || z[i] > high) count++;
  }
  return count;
}
