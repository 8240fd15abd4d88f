// One tile of the finest tier on a device: one submission, and one wait for its nodes.
import { SplineError } from '../../core/errors.js';
import type { Cells } from '../../core/scattered/frame.js';
import { CUBIC, SUMS } from '../../core/scattered/multilevel/levels.js';
import type { PackedTile } from '../../core/scattered/multilevel/packing.js';
import { type Ridge, rangeOf } from '../../core/scattered/multilevel/rules.js';
import { type DescentInput, innerBlock, keptLevels } from '../../core/scattered/multilevel/tile.js';
import { cubicBlock, momentBlock, ownBlock, type TilePlace } from '../../core/scattered/multilevel/tiling.js';
import { areaOf, type Block, cellsOf } from '../../core/tiled/block.js';
import { type Patch, patchOf } from '../../core/tiled/patch.js';
import { coefficientCount, heightStride } from '../../core/triangular/nodes.js';
import { part, type Span } from '../buffers.js';
import type { Params } from '../kernel.js';
import type { GpuScope } from '../scope.js';
import { DeviceExtension } from '../triangular/extension.js';
import { BOUND, COARSEN, DESCEND, SUM } from './kernels.js';

const MOMENT_BYTES: number = 4 * (SUMS + 1);
const NOWHERE: Block = { left: 0, bottom: 0, right: 0, top: 0 };

/** The moments of one level of a tile, and their block as shaders/multilevel/level.wgsl describes it. */
export interface DeviceLevel {
  readonly moments: Span;
  readonly level: Record<'left' | 'bottom' | 'width' | 'height', number>;
}

/** A block in the shaders' cells, which count from the tile's corner. */
function fromCorner(place: TilePlace, step: number, block: Block): Block {
  const { left, bottom } = ownBlock(place, step);
  return {
    left: block.left - left,
    bottom: block.bottom - bottom,
    right: block.right - left,
    top: block.top - bottom,
  };
}

function allocateLevel(gpu: GpuScope, place: TilePlace, step: number): DeviceLevel {
  const block = fromCorner(place, step, momentBlock(place, step));
  const [width, height] = cellsOf(block);
  const level = { left: block.left, bottom: block.bottom, width, height };
  return { moments: gpu.scratch(MOMENT_BYTES * width * height), level };
}

export function sumOnDevice(gpu: GpuScope, place: TilePlace, packed: PackedTile): DeviceLevel {
  const finest = allocateLevel(gpu, place, 0);
  const [starts, vectors, count] = [
    gpu.upload(packed.starts),
    gpu.upload(packed.vectors),
    packed.starts.length - 1,
  ];
  gpu.dispatch(SUM, count, { starts, vectors, moments: finest.moments }, { count });
  for (const span of [starts, vectors]) gpu.release(span);
  return finest;
}

export function coarsenOnDevice(gpu: GpuScope, place: TilePlace, finest: DeviceLevel): DeviceLevel[] {
  const pyramid = [finest];
  for (let step = 1; step < place.tier.depth; step++) {
    const [{ moments, level }, next] = [pyramid[step - 1], allocateLevel(gpu, place, step)];
    const count = next.level.width * next.level.height;
    gpu.dispatch(COARSEN, count, { moments, merged: next.moments }, {}, { level, above: next.level });
    pyramid.push(next);
  }
  return pyramid;
}

/** The device measures heights in their range. */
function scaled(ridge: Ridge, unit: number): Record<keyof Ridge, number> {
  const { perHeight, lowest, highest, margin } = ridge;
  return {
    ...ridge,
    perHeight: perHeight * unit,
    lowest: lowest / unit,
    highest: highest / unit,
    margin: margin / unit,
  };
}

/** The patches of the levels that are kept, without their coverage. */
export async function descendOnDevice(
  gpu: GpuScope,
  input: DescentInput,
  pyramid: readonly DeviceLevel[],
): Promise<Patch[]> {
  const { place, plan } = input;
  const [{ depth, border }, unit] = [place.tier, rangeOf(plan.totals)];
  const meshes = Array.from({ length: keptLevels(input) }, (_, step) => cellsOf(ownBlock(place, step)));
  const offsets = [0];
  for (const [step, cells] of meshes.entries()) offsets.push(offsets[step] + coefficientCount(cells, border));
  const nodes = gpu.scratch(4 * offsets[meshes.length]);

  let parents = gpu.upload(new Float32Array(input.parents.map((term) => term / unit)));
  for (let step = depth - 1; step >= 0; step--) {
    const { moments, level } = pyramid[step];
    const [block, above] = [cubicBlock(place, step), cubicBlock(place, step + 1)];
    const count = areaOf(block);
    const shape = { border, count, width: cellsOf(block)[0], parentWidth: cellsOf(above)[0] };
    const inner = fromCorner(place, step, innerBlock(plan, step));
    const uniformsOf = (ridge: Ridge): Record<string, Params> => ({ level, levelRidge: scaled(ridge, unit) });
    const cubics = gpu.scratch(4 * CUBIC * count);
    const params = { ...shape, ...(step === 0 ? inner : NOWHERE) };
    gpu.dispatch(DESCEND, count, { moments, parents, cubics }, params, uniformsOf(plan.ridges[step]));
    gpu.release(parents);
    parents = cubics;
    if (step < meshes.length) {
      const kept = step > 0 ? gpu.scratch(cubics.size) : cubics;
      if (step > 0) gpu.copy(cubics, kept);
      for (const finer of plan.ridges.slice(0, step).reverse()) {
        gpu.dispatch(BOUND, count, { moments, cubics: kept }, { ...shape, ...inner }, uniformsOf(finer));
      }
      await extendInto(gpu, part(nodes, 4 * offsets[step]), kept, meshes[step], input);
      if (step > 0) gpu.release(kept);
    }
    gpu.release(moments);
  }
  gpu.release(parents);

  const patches = await gpu.view(nodes, (bytes) =>
    meshes.map((cells, step) => {
      const patch = patchOf(cells, border);
      patch.units.set([plan.reference, unit]);
      patch.nodes.set(new Float32Array(bytes, 4 * offsets[step], patch.nodes.length));
      return patch;
    }),
  );
  gpu.release(nodes);
  if (patches.every(({ nodes }) => heightsAreFinite(nodes, heightStride(border)))) return patches;
  throw new SplineError('numerical-failure', 'the fit overflowed float32; use the CPU backend');
}

async function extendInto(
  gpu: GpuScope,
  nodes: Span,
  cubics: Span,
  cells: Cells,
  { place, plan }: DescentInput,
): Promise<void> {
  const kind = {
    cells,
    smoothness: place.tier.border,
    supersmooth: plan.supersmooth,
    fits: 'cubics',
  } as const;
  const extension = new DeviceExtension(gpu, kind, { offset: plan.reference, scale: rangeOf(plan.totals) });
  await extension.add(cubics, 0, cells[1]);
  extension.moveTo(nodes);
}

/** Every term of a cubic goes into some height, so an overflow shows there. */
function heightsAreFinite(numbers: Patch['nodes'], stride: number): boolean {
  let zeroIfFinite = 0;
  for (let k = 0; k < numbers.length; k += stride) zeroIfFinite += 0 * numbers[k];
  return zeroIfFinite === 0;
}
