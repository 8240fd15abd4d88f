import type { Frame } from '../../core/scattered/frame.js';
import type { Units } from '../../core/scattered/multilevel/buckets.js';
import { cellOf, placementOf } from '../../core/scattered/multilevel/levels.js';
import type { PointColumns } from '../../core/scattered/points.js';
import type { GpuScope } from '../scope.js';
import { radixSort } from '../sort/radix-sort.js';
import { BLOCK, BLOCKS, MOMENT_BYTES, SUM } from './kernels.js';
import type { DeviceLevel } from './level.js';

/** Points on their way to the device. Their cells are found in float64, and so are the CPU backend's. */
export class Batch {
  count: number = 0;
  readonly #frame: Frame;
  /** Each point's cell and its own index. */
  readonly #pairs: Uint32Array;
  /** The offset in the cell, the height and the squared weight. */
  readonly #points: Float32Array;

  constructor(frame: Frame, capacity: number) {
    this.#frame = frame;
    this.#pairs = new Uint32Array(2 * capacity);
    this.#points = new Float32Array(4 * capacity);
  }

  get room(): number {
    return this.#pairs.length / 2 - this.count;
  }

  /** Takes in points for which there is room, and flags their cells in `coverage`. */
  add({ x, y, z, weights }: PointColumns, units: Units, heightUnit: number, coverage: Uint8Array): void {
    const { left, bottom, perX, perY } = placementOf(this.#frame);
    const { reference, perWeight } = units;
    const [[nx, ny], pairs, points] = [this.#frame.cells, this.#pairs, this.#points];
    for (let k = 0, at = this.count; k < x.length; k++, at++) {
      const u = (x[k] - left) * perX;
      const v = (y[k] - bottom) * perY;
      const i = cellOf(u, nx);
      const j = cellOf(v, ny);
      const weight = weights ? weights[k] * perWeight : perWeight;
      pairs[2 * at] = j * nx + i;
      pairs[2 * at + 1] = at;
      coverage[j * nx + i] = 1;
      points[4 * at] = u - i - 0.5;
      points[4 * at + 1] = v - j - 0.5;
      points[4 * at + 2] = (z[k] - reference) / heightUnit;
      points[4 * at + 3] = weight * weight;
    }
    this.count += x.length;
  }

  /** Uploads the points, adds them to the moments of `level`, and is empty again. */
  async sumInto(gpu: GpuScope, level: DeviceLevel): Promise<void> {
    const { count } = this;
    const [nx, ny] = level.cells;
    const points = gpu.upload(this.#points.subarray(0, 4 * count));
    const pairs = gpu.upload(this.#pairs.subarray(0, 2 * count));
    const sorted = await radixSort(gpu, pairs, count, 32 - Math.clz32(nx * ny - 1));
    const blockCount = Math.ceil(count / BLOCK);
    const buffers = { sorted, points, blocks: gpu.scratch(blockCount * MOMENT_BYTES) };
    gpu.dispatch(BLOCKS, blockCount, buffers, { count });
    await level.write(SUM, Infinity, (_, dispatch) => dispatch({ buffers, uniforms: { params: { count } } }));
    for (const span of Object.values(buffers)) gpu.release(span);
    this.count = 0;
    await gpu.pace();
  }
}
