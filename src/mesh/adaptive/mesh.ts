import { asPart, type Steps } from '../../core/steps.js';
import { breaksOf } from '../cells/cells.js';
import { refuseJumps } from '../cells/jumps.js';
import { type HeightField, writeNormal } from '../height-field.js';
import { allocateMesh, progressOf } from '../plan.js';
import type { Mesh } from '../types.js';
import { type Lattice, RESERVE, Refinement } from './refine.js';

/** The triangles or vertices handled between pauses. */
const BATCH: number = 2 ** 12;

/** A mesh that is nowhere farther above or below the surface than `tolerance`. */
export function* adaptiveMesh(
  field: HeightField,
  tolerance: number,
  lattice: Lattice = latticeOf(field),
): Steps<Mesh> {
  const region = { x: field.x.range, y: field.y.range };
  refuseJumps(field.spline, region, (RESERVE / 4) * tolerance, 'use segments');
  const refinement = new Refinement(field, tolerance, lattice);
  yield* asPart(0, 0.94, refinement.run());
  const { vertices, indices } = yield* asPart(0.94, 0.96, keptPart(refinement));
  const size = { origin: field.origin, vertexCount: vertices.length, triangleCount: indices.length / 3 };
  const mesh = allocateMesh(size, 'cpu');
  mesh.indices.set(indices);
  for (let from = 0; from < vertices.length; from += BATCH) {
    yield progressOf(0.96 + (0.04 * from) / vertices.length);
    writeVertices(field, refinement, vertices.subarray(from, from + BATCH), mesh, from);
  }
  return mesh;
}

function latticeOf({ spline }: HeightField): Lattice {
  const breaks = breaksOf(spline);
  return { breaks, cell: breaks.map((lines) => (lines[lines.length - 1] - lines[0]) / (lines.length - 1)) };
}

/** The triangles that the mask keeps, and the vertices that they use, numbered in the order of first use. */
function* keptPart({
  triangulation,
  fringe,
}: Refinement): Steps<{ vertices: Uint32Array; indices: Uint32Array }> {
  const { starts, x } = triangulation;
  const numbers = new Int32Array(x.length).fill(-1);
  const vertices = new Uint32Array(x.length);
  const indices = new Uint32Array(starts.length);
  let vertexCount = 0;
  let indexCount = 0;
  for (let triangle = 0; 3 * triangle < starts.length; triangle++) {
    if (triangle % BATCH === 0) yield progressOf((3 * triangle) / starts.length);
    if (fringe && !fringe.keepsTriangle(triangle)) continue;
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      const vertex = starts[edge];
      if (numbers[vertex] < 0) {
        numbers[vertex] = vertexCount;
        vertices[vertexCount++] = vertex;
      }
      indices[indexCount++] = numbers[vertex];
    }
  }
  return { vertices: vertices.subarray(0, vertexCount), indices: indices.subarray(0, indexCount) };
}

function writeVertices(
  field: HeightField,
  { triangulation, heights }: Refinement,
  vertices: Uint32Array,
  { positions, normals, uvs }: Mesh,
  first: number,
): void {
  const [x, y] = (['x', 'y'] as const).map((axis) =>
    new Float64Array(vertices).map((vertex) => field[axis].coordinateOf(triangulation[axis][vertex])),
  );
  const { dx, dy } = field.spline.evaluate({ x, y }, { derivatives: 1 });
  for (let n = 0, at = first; n < vertices.length; n++, at++) {
    positions[3 * at] = triangulation.x[vertices[n]];
    positions[3 * at + 1] = triangulation.y[vertices[n]];
    positions[3 * at + 2] = heights[vertices[n]];
    writeNormal(normals, at, dx[n], dy[n]);
    uvs[2 * at] = field.x.shareOf(x[n]);
    uvs[2 * at + 1] = field.y.shareOf(y[n]);
  }
}
