import { cellAspect, cellBreaks } from '../../core/triangular/locate.js';
import { HALF_CELL } from '../../core/triangular/mask.js';
import type { TriangularOptions, TriangularSpline } from '../../core/triangular/spline.js';
import {
  triangularCubicWgsl,
  triangularEvaluateWgsl,
  triangularSexticWgsl,
} from '../../generated/shaders.js';
import type { GpuScope } from '../scope.js';
import { type NodeTile, residentTiles } from '../triangular/tiles.js';
import type { Evaluator, Tile } from './evaluator.js';

/** Farther than any query in cell widths, yet its square is a finite float32. */
const FARTHEST: number = 1e18;

/** How a device evaluates a `TriangularSpline`. */
export async function triangularEvaluator(
  spline: TriangularSpline,
  { maxDistance }: Pick<TriangularOptions, 'maxDistance'>,
  gpu: GpuScope,
): Promise<Evaluator> {
  const { domain, cells, smoothness } = spline;
  const mask = spline.mask(maxDistance);
  const { offset, scale, tiles } = await residentTiles(gpu, spline);

  const bind = ({ from, to, nodes }: NodeTile): ReturnType<Tile['bind']> => {
    const distances = mask
      ? gpu.resident(spline, `distances ${from} to ${to}`, () =>
          mask.distances.subarray(from * cells[0], to * cells[0]),
        )
      : nodes;
    const distanceLimit = Math.min(mask?.limit ?? FARTHEST, FARTHEST);
    return {
      buffers: { nodes, distances },
      params: { nodesPerRow: cells[0] + 1, firstRow: from, aspect: cellAspect(spline), distanceLimit },
    };
  };
  return {
    label: smoothness === 1 ? 'triangular/cubic' : 'triangular/sextic',
    code: [smoothness === 1 ? triangularCubicWgsl : triangularSexticWgsl, triangularEvaluateWgsl],
    constants: { MASKED: mask !== undefined, HALF_CELL },
    axes: [{ breaks: cellBreaks(domain.x, cells[0]) }, { breaks: cellBreaks(domain.y, cells[1]) }],
    valueOffset: offset,
    valueScale: scale,
    tiles: () => tiles.map((tile) => ({ ...tile, bind: () => bind(tile) })),
  };
}
