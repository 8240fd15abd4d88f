// How a triangular spline lies on a device: float32 nodes, in tiles of whole rows that each fit one binding.
import { type Band, bandsOf } from '../../core/bands.js';
import type { Cells } from '../../core/scattered/frame.js';
import type { Smoothness } from '../../core/triangular/mesh.js';
import { heightStride, nodeRowLength } from '../../core/triangular/nodes.js';
import type { TriangularSpline } from '../../core/triangular/spline.js';
import type { Span } from '../buffers.js';
import type { GpuScope } from '../scope.js';

/** A height is `offset + scale · h` for a float32 `h` near the range −1 to 1. */
export interface HeightScale {
  readonly offset: number;
  readonly scale: number;
}

const heightScales: WeakMap<TriangularSpline, HeightScale> = /* @__PURE__ */ new WeakMap();

/** A tile holds the rows of nodes from `from` to `to` inclusive, so neighbours overlap by one. */
export function tileBands(cells: Cells, smoothness: Smoothness, bindingBytes: number): Band[] {
  return bandsOf(cells[1], bindingBytes / (4 * nodeRowLength(cells, smoothness)) - 1);
}

/** The scale that a spline was fitted in, or else the one that just holds its coefficients. */
export function heightScaleOf(spline: TriangularSpline): HeightScale {
  const known = heightScales.get(spline) ?? measureHeights(spline);
  heightScales.set(spline, known);
  return known;
}

/** The nodes of one tile, uploaded if they are not on the device. */
export function residentTile(gpu: GpuScope, spline: TriangularSpline, band: Band): Span {
  return gpu.resident(spline, tileName(band), () => {
    const rowLength = nodeRowLength(spline.cells, spline.smoothness);
    const nodes = spline.coefficients.subarray(band.from * rowLength, (band.to + 1) * rowLength);
    return toDevice(nodes, heightStride(spline.smoothness), heightScaleOf(spline));
  });
}

/** Leaves the tiles that a spline was made in on the device, for `residentTile` to find. */
export function keepTiles(
  gpu: GpuScope,
  spline: TriangularSpline,
  heights: HeightScale,
  tiles: readonly (Band & { readonly nodes: Span })[],
): void {
  heightScales.set(spline, heights);
  for (const tile of tiles) gpu.keep(spline, tileName(tile), tile.nodes);
}

/** Scales numbers for the device. Every `stride`th is a height; those between are differences. */
export function toDevice(values: Float64Array, stride: number, { offset, scale }: HeightScale): Float32Array {
  const scaled = new Float32Array(values.length);
  for (let at = 0; at < values.length; at += stride) {
    scaled[at] = (values[at] - offset) / scale;
    for (let k = 1; k < stride; k++) scaled[at + k] = values[at + k] / scale;
  }
  return scaled;
}

/** The inverse of `toDevice`. Returns whether all the numbers are finite. */
export function fromDevice(
  scaled: Float32Array,
  stride: number,
  { offset, scale }: HeightScale,
  out: Float64Array,
): boolean {
  let zeroIfFinite = 0;
  for (let at = 0; at < scaled.length; at += stride) {
    for (let k = 0; k < stride; k++) {
      out[at + k] = scale * scaled[at + k];
      zeroIfFinite += 0 * scaled[at + k];
    }
    out[at] += offset;
  }
  return zeroIfFinite === 0;
}

function tileName({ from, to }: Band): string {
  return `nodes ${from} to ${to}`;
}

function measureHeights({ coefficients, cells, smoothness }: TriangularSpline): HeightScale {
  const rowLength = nodeRowLength(cells, smoothness);
  const stride = heightStride(smoothness);
  let [min, max, step] = [Infinity, -Infinity, 0];
  // The unused numbers of the last row and column would spoil the range; their vertices stand in for them.
  const length = rowLength / (cells[0] + 1);
  for (let j = 0; j <= cells[1]; j++) {
    for (let i = 0, at = j * rowLength; i <= cells[0]; i++, at += length) {
      const used = i < cells[0] && j < cells[1] ? length : 1;
      for (let k = 0; k < used; k++) {
        const value = coefficients[at + k];
        if (k % stride !== 0) step = Math.max(step, Math.abs(value));
        else if (value < min || value > max) [min, max] = [Math.min(min, value), Math.max(max, value)];
      }
    }
  }
  return { offset: min / 2 + max / 2, scale: Math.max(max / 2 - min / 2, step) || 1 };
}
