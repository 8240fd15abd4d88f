// One level of one tile: the nodes of a small dense spline, and its coverage. A tiled spline stores it as
//
//   float64 offset | float64 scale | float32 nodes, (w + 1)(h + 1) × 5, x fastest | coverage, w × h bytes
//
// A node's height is `offset + scale · f`, and its other four numbers are `scale` times those stored.
import type { Cells } from '../scattered/frame.js';
import type { Smoothness } from '../triangular/mesh.js';
import { coefficientCount } from '../triangular/nodes.js';

export interface Patch {
  /** All of it, from a multiple of 8 in its buffer. The other arrays are views of this one. */
  readonly bytes: Uint8Array;
  /** The offset and the scale. */
  readonly units: Float64Array;
  readonly nodes: Float32Array | Float64Array;
  readonly coverage: Uint8Array;
}

/** The bytes of one number. A dense spline is put together from patches in float64. */
export type Precision = 4 | 8;

const HEADER: number = 16;

export function patchLength(cells: Cells, smoothness: Smoothness = 1, precision: Precision = 4): number {
  return HEADER + precision * coefficientCount(cells, smoothness) + cells[0] * cells[1];
}

/** Views `bytes`, or new ones, as a patch. */
export function patchOf(
  cells: Cells,
  smoothness: Smoothness = 1,
  precision: Precision = 4,
  bytes: Uint8Array = new Uint8Array(patchLength(cells, smoothness, precision)),
): Patch {
  const [buffer, start, count] = [
    bytes.buffer as ArrayBuffer,
    bytes.byteOffset,
    coefficientCount(cells, smoothness),
  ];
  return {
    bytes,
    units: new Float64Array(buffer, start, 2),
    nodes: new (precision === 4 ? Float32Array : Float64Array)(buffer, start + HEADER, count),
    coverage: bytes.subarray(HEADER + precision * count),
  };
}

/** Copies `length` numbers of whole nodes to `target`, in the units of the heights. */
export function copyNodes(
  { nodes, units }: Patch,
  smoothness: Smoothness,
  from: number,
  length: number,
  target: Float64Array,
  at: number,
): void {
  const offset = units[0];
  const scale = units[1];
  if (offset === 0 && scale === 1) target.set(nodes.subarray(from, from + length), at);
  else if (smoothness === 2)
    for (let k = 0; k < length; k++) target[at + k] = offset + scale * nodes[from + k];
  else {
    for (const end = from + length; from < end; from += 5, at += 5) {
      target[at] = offset + scale * nodes[from];
      target[at + 1] = scale * nodes[from + 1];
      target[at + 2] = scale * nodes[from + 2];
      target[at + 3] = scale * nodes[from + 3];
      target[at + 4] = scale * nodes[from + 4];
    }
  }
}
