import { notFinite } from '../../core/columns.js';
import { SplineError, show } from '../../core/errors.js';
import { allocating } from '../../core/job.js';
import { checkObject } from '../../core/options.js';
import type { Bytes } from '../bytes.js';

/** Triangles with z up, as `engine.tessellate` gives them. */
export interface GlbMesh {
  readonly origin: readonly [x: number, y: number, z: number];
  /** Offsets from `origin`: x, y and z of each vertex. */
  readonly positions: Float32Array;
  readonly normals: Float32Array;
  readonly uvs?: Float32Array;
  readonly indices: Uint32Array | Uint16Array;
}

/** A quarter turn about x, as a quaternion: glTF has y up. */
const Z_UP_TO_Y_UP: [number, number, number, number] = [-Math.SQRT1_2, 0, 0, Math.SQRT1_2];

/** Numbers of the glTF 2.0 specification. */
const [FLOAT, UNSIGNED_INT, ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER] = [5126, 5125, 34962, 34963];
const [MAGIC, JSON_CHUNK, BINARY_CHUNK] = [0x46546c67, 0x4e4f534a, 0x004e4942];

const MATERIAL: object = {
  name: 'surface',
  doubleSided: true,
  pbrMetallicRoughness: { baseColorFactor: [0.6, 0.6, 0.6, 1], metallicFactor: 0 },
};

/**
 * A binary glTF file of a mesh. The model stays near zero, where viewers are precise; the mesh's origin is
 * in the `extras` of its node.
 *
 * @example
 * const bytes = await toGlb(await engine.tessellate(spline, { tolerance: 0.1 }));
 */
export async function toGlb(mesh: GlbMesh): Promise<Bytes> {
  checkMesh(mesh);
  const { positions, normals, uvs } = mesh;
  const indices = mesh.indices instanceof Uint32Array ? mesh.indices : new Uint32Array(mesh.indices);
  const arrays = [indices, positions, normals, ...(uvs ? [uvs] : [])];
  return container(describe(mesh, arrays), arrays);
}

/** The JSON of the file. Each of `arrays` has the buffer view and the accessor of its own index. */
function describe({ origin, positions, uvs, indices }: GlbMesh, arrays: readonly ArrayBufferView[]): object {
  const count = positions.length / 3;
  const accessors = [
    { type: 'SCALAR', componentType: UNSIGNED_INT, count: indices.length },
    { type: 'VEC3', componentType: FLOAT, count, ...boundsOf(positions) },
    { type: 'VEC3', componentType: FLOAT, count },
    ...(uvs ? [{ type: 'VEC2', componentType: FLOAT, count }] : []),
  ];
  const attributes = { POSITION: 1, NORMAL: 2, TEXCOORD_0: uvs && 3 };
  return {
    asset: { version: '2.0', generator: 'webgpu-splines' },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ name: 'surface', mesh: 0, rotation: Z_UP_TO_Y_UP, extras: { origin: [...origin] } }],
    meshes: [{ name: 'surface', primitives: [{ attributes, indices: 0, material: 0 }] }],
    materials: [MATERIAL],
    accessors: accessors.map((accessor, bufferView) => ({ ...accessor, bufferView })),
    bufferViews: arrays.map(({ byteLength }, i) => ({
      buffer: 0,
      byteOffset: bytesIn(arrays.slice(0, i)),
      byteLength,
      target: i === 0 ? ELEMENT_ARRAY_BUFFER : ARRAY_BUFFER,
    })),
    buffers: [{ byteLength: bytesIn(arrays) }],
  };
}

function boundsOf(positions: Float32Array): { min: number[]; max: number[] } {
  const [min, max] = [Infinity, -Infinity].map((start) => [start, start, start]);
  for (let i = 0; i < positions.length; i++) {
    min[i % 3] = Math.min(min[i % 3], positions[i]);
    max[i % 3] = Math.max(max[i % 3], positions[i]);
  }
  return { min, max };
}

/** A header, a chunk of JSON that spaces pad to whole words, and a chunk of `arrays`. */
function container(json: object, arrays: readonly ArrayBufferView[]): Bytes {
  const ascii = JSON.stringify(json);
  const text = new TextEncoder().encode(ascii.padEnd(4 * Math.ceil(ascii.length / 4)));
  const length = 28 + text.length + bytesIn(arrays);
  if (length >= 2 ** 32) {
    throw new SplineError(
      'limit-exceeded',
      `the mesh takes ${length} bytes, but a GLB file holds under 4 GiB`,
    );
  }
  const file = allocating(`a GLB file of ${length} bytes`, () => new Uint8Array(length));
  const head = Uint32Array.of(MAGIC, 2, length, text.length, JSON_CHUNK);
  let at = 0;
  for (const part of [head, text, Uint32Array.of(bytesIn(arrays), BINARY_CHUNK), ...arrays]) {
    file.set(new Uint8Array(part.buffer, part.byteOffset, part.byteLength), at);
    at += part.byteLength;
  }
  return file;
}

function bytesIn(arrays: readonly ArrayBufferView[]): number {
  return arrays.reduce((sum, { byteLength }) => sum + byteLength, 0);
}

function checkMesh(mesh: GlbMesh): void {
  checkObject('mesh', mesh);
  const { origin, positions, normals, uvs, indices } = mesh;
  const refuse = (name: string, must: string, value: unknown): SplineError =>
    new SplineError('invalid-argument', `mesh.${name} must be ${must}, but is ${show(value)}`);
  if (origin?.length !== 3 || !origin.every(Number.isFinite)) throw refuse('origin', '[x, y, z]', origin);
  const vertices = Math.ceil(positions?.length / 3);
  for (const [name, values] of Object.entries({ positions, normals, ...(uvs && { uvs }) })) {
    if (!(values instanceof Float32Array)) throw refuse(name, 'a Float32Array', values);
    if (values.length !== vertices * (name === 'uvs' ? 2 : 3)) {
      throw new SplineError(
        'length-mismatch',
        `mesh.${name} has ${values.length} values for ${vertices} vertices`,
      );
    }
    const bad = values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0) throw notFinite(`mesh.${name}`, bad, values[bad]);
  }
  if (!(indices instanceof Uint32Array || indices instanceof Uint16Array))
    throw refuse('indices', 'a Uint32Array', indices);
  if (indices.length === 0 || indices.length % 3 !== 0)
    throw refuse('indices.length', 'a multiple of 3 above 0', indices.length);
  const stray = indices.findIndex((index) => index >= vertices);
  if (stray >= 0) throw refuse(`indices[${stray}]`, `below ${vertices}`, indices[stray]);
}
