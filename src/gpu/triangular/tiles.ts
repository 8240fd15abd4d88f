// How a triangular spline lies on a device: float32 nodes, in tiles of whole rows that each fit one binding.
import { type Band, bandsOf } from '../../core/bands.js';
import type { Cells } from '../../core/scattered/frame.js';
import type { Smoothness } from '../../core/triangular/mesh.js';
import { heightStride, nodeRowLength } from '../../core/triangular/nodes.js';
import type { TriangularSpline } from '../../core/triangular/spline.js';
import { part, type Span } from '../buffers.js';
import type { GpuScope } from '../scope.js';

/** A height is `offset + scale · h` for a float32 `h` near the range −1 to 1. */
export interface HeightScale {
  readonly offset: number;
  readonly scale: number;
}

export interface NodeTile extends Band {
  readonly nodes: Span;
}

/** The numbers converted between pauses. */
const SLICE: number = 2 ** 19;

const heightScales: WeakMap<TriangularSpline, HeightScale> = /* @__PURE__ */ new WeakMap();

/** A tile holds the rows of nodes from `from` to `to` inclusive, so neighbours overlap by one. */
export function tileBands(cells: Cells, smoothness: Smoothness, bindingBytes: number): Band[] {
  return bandsOf(cells[1], bindingBytes / (4 * nodeRowLength(cells, smoothness)) - 1);
}

/** Runs of whole rows that are quick to convert. */
export function slicesOfRows(rows: number, rowLength: number): Band[] {
  return bandsOf(rows, Math.ceil(SLICE / rowLength));
}

/** The tiles of a spline and their scale. Those that are not on the device go up in slices. */
export async function residentTiles(
  gpu: GpuScope,
  spline: TriangularSpline,
): Promise<HeightScale & { readonly tiles: readonly NodeTile[] }> {
  const { cells, smoothness, coefficients } = spline;
  const rowLength = nodeRowLength(cells, smoothness);
  const heights = heightScales.get(spline) ?? (await measureHeights(gpu, spline));
  heightScales.set(spline, heights);
  const upload = async (band: Band): Promise<Span> => {
    const rows = band.to - band.from + 1;
    const tile = gpu.scratch(4 * rows * rowLength);
    for (const { from, to } of slicesOfRows(rows, rowLength)) {
      if (from > 0) await gpu.pace();
      const nodes = coefficients.subarray((band.from + from) * rowLength, (band.from + to) * rowLength);
      gpu.write(part(tile, 4 * from * rowLength), toDevice(nodes, heightStride(smoothness), heights));
    }
    return gpu.keep(spline, tileName(band), tile);
  };
  const tiles: NodeTile[] = [];
  for (const band of tileBands(cells, smoothness, gpu.limits.bindingBytes)) {
    tiles.push({ ...band, nodes: gpu.find(spline, tileName(band)) ?? (await upload(band)) });
  }
  return { ...heights, tiles };
}

/** Leaves the tiles that a spline was made in on the device, for `residentTiles` to find. */
export function keepTiles(
  gpu: GpuScope,
  spline: TriangularSpline,
  heights: HeightScale,
  tiles: readonly NodeTile[],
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

/** The scale that just holds the coefficients. */
async function measureHeights(
  gpu: GpuScope,
  { coefficients, cells, smoothness }: TriangularSpline,
): Promise<HeightScale> {
  const rowLength = nodeRowLength(cells, smoothness);
  const stride = heightStride(smoothness);
  let [min, max, step] = [Infinity, -Infinity, 0];
  // The unused numbers of the last row and column would spoil the range; their vertices stand in for them.
  const length = rowLength / (cells[0] + 1);
  for (let j = 0; j <= cells[1]; j++) {
    if ((j + 1) % Math.ceil(SLICE / rowLength) === 0) await gpu.pace();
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
