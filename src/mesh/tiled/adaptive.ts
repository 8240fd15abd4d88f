// The adaptive mesh of a tiled spline, block by block. Blocks are regions that share whole sides, so they fit.
import { SplineError } from '../../core/errors.js';
import { type Flow, settled } from '../../core/flow.js';
import type { Region } from '../../core/mask/region.js';
import type { Interval } from '../../core/options.js';
import type { Domain } from '../../core/scattered/frame.js';
import { asPart } from '../../core/steps.js';
import { padded } from '../../core/tiled/block.js';
import { adaptiveMesh } from '../adaptive/mesh.js';
import { MAX_VERTICES, tooManyVertices } from '../adaptive/refine.js';
import type { MeshAxis, MeshFrame } from '../height-field.js';
import { blockOver, type Layer } from '../layer.js';
import { allocateMesh, mapAttributes } from '../plan.js';
import { Trim } from '../trim.js';
import type { Mesh } from '../types.js';

/** The cells along the side of a block, and the most blocks in one mesh. */
const BLOCK: number = 512;
const MAX_BLOCKS: number = 2 ** 12;

/** The checked arguments. */
export interface AdaptiveRequest {
  readonly frame: MeshFrame;
  readonly layer: Layer;
  readonly tolerance: number;
  readonly maxDistance: number | undefined;
  readonly mask: Region | undefined;
  /** False only if the masks keep nothing of a rectangle. */
  mayKeep(box: Domain): Promise<boolean>;
  /** False if no data lies in a rectangle, so that the surface is smooth there. */
  hasData(box: Domain): boolean;
}

export function* tiledAdaptiveMesh(request: AdaptiveRequest, side: number = BLOCK): Flow<Mesh> {
  const { frame, layer, tolerance, maxDistance, mask } = request;
  const [columns, rows] = [cut(layer, 0, frame.x, side), cut(layer, 1, frame.y, side)];
  if (columns.length * rows.length > MAX_BLOCKS) {
    throw new SplineError(
      'limit-exceeded',
      `the region spans ${columns.length} × ${rows.length} blocks of ${side}² cells, but the limit with tolerance is ` +
        `${MAX_BLOCKS}; give a smaller region or a coarser level`,
    );
  }
  const boxes: Domain[] = [];
  for (const y of rows)
    for (const x of columns) if (yield* settled(request.mayKeep({ x, y }))) boxes.push({ x, y });

  // Those with data come first, from all over, so that the early ones show whether the whole is too large.
  const scattered = boxes
    .map((box, n) => ({ box, rank: +!request.hasData(box) + ((n * 0.618034) % 1) }))
    .sort((a, b) => a.rank - b.rank);
  const areaOf = ({ x, y }: Domain): number => (x[1] - x[0]) * (y[1] - y[0]);
  const surveyed = scattered.reduce((sum, { box, rank }) => sum + (rank < 1 ? areaOf(box) : 0), 0);
  const cell = [0, 1].map((axis) => layer.coordinate(axis, 1) - layer.coordinate(axis, 0));
  const parts: Mesh[] = [];
  let [vertexCount, area] = [0, 0];
  for (const { box } of scattered) {
    // Rounding to float32 may take the outline a little beyond the box.
    const window = yield* settled(layer.window(padded(blockOver(layer, box), 2), maxDistance));
    const breaks = [
      [window.left, window.right],
      [window.bottom, window.top],
    ].map(([first, last], axis) =>
      new Float64Array(last + 1 - first).map((_, n) => layer.coordinate(axis, first + n)),
    );
    const field = {
      origin: frame.origin,
      x: frame.x.part(box.x),
      y: frame.y.part(box.y),
      spline: window.spline,
      trim: Trim.of(window.kept, mask),
    };
    const [from, to] = [parts.length / boxes.length, (parts.length + 1) / boxes.length];
    const part = yield* asPart(from, to, adaptiveMesh(field, tolerance, { breaks, cell }));
    parts.push(part);
    vertexCount += part.vertexCount;
    area += areaOf(box);
    const isHopeless = parts.length > 1 && (vertexCount * surveyed) / area > 4 * MAX_VERTICES;
    if (vertexCount > MAX_VERTICES || isHopeless) throw tooManyVertices(tolerance);
  }
  return welded(
    frame,
    parts,
    new Set(columns.map(([min]) => frame.x.offsetOf(min))),
    new Set(rows.map(([min]) => frame.y.offsetOf(min))),
  );
}

/** Cuts a side of the region at every `side`-th line between cells, but leaves no sliver. */
function cut(layer: Layer, axis: number, { range: [min, max] }: MeshAxis, side: number): Interval[] {
  const lines = [min];
  const last = layer.cellOf(axis, max) - 1;
  for (let line = side * Math.ceil((layer.cellOf(axis, min) + 2) / side); line <= last; line += side) {
    lines.push(layer.coordinate(axis, line));
  }
  return lines.map((line, n) => [line, lines[n + 1] ?? max]);
}

/** One mesh of all the parts, with one vertex wherever several coincide on the lines between blocks. */
function welded(
  { origin }: MeshFrame,
  parts: readonly Mesh[],
  seamsX: Set<number>,
  seamsY: Set<number>,
): Mesh {
  const shared = new Map<string, number>();
  let vertexCount = 0;
  const numbers = parts.map(({ positions, vertexCount: length }) =>
    new Uint32Array(length).map((_, vertex) => {
      const [x, y] = [positions[3 * vertex], positions[3 * vertex + 1]];
      if (!seamsX.has(x) && !seamsY.has(y)) return vertexCount++;
      const number = shared.get(`${x} ${y}`) ?? vertexCount++;
      shared.set(`${x} ${y}`, number);
      return number;
    }),
  );
  const triangleCount = parts.reduce((sum, part) => sum + part.triangleCount, 0);
  const mesh = allocateMesh({ origin, vertexCount, triangleCount }, 'cpu');
  let at = 0;
  for (const [n, part] of parts.entries()) {
    mapAttributes((name, length) => {
      for (let vertex = 0; vertex < part.vertexCount; vertex++) {
        for (let k = 0; k < length; k++)
          mesh[name][length * numbers[n][vertex] + k] = part[name][length * vertex + k];
      }
    });
    for (let k = 0; k < part.indices.length; k++) mesh.indices[at++] = numbers[n][part.indices[k]];
  }
  return mesh;
}
