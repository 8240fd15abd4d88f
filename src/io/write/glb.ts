import { notFinite } from '../../core/columns.js';
import { SplineError, show } from '../../core/errors.js';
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

/**
 * A binary glTF file of a mesh. The model stays near zero, where viewers are precise; the mesh's origin is
 * in the `extras` of its node.
 */
export async function toGlb(mesh: GlbMesh): Promise<Bytes> {
  checkMesh(mesh);
  const { Document, WebIO } = await import('@gltf-transform/core');
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type: 'SCALAR' | 'VEC2' | 'VEC3', values: Float32Array | Uint32Array) =>
    document
      .createAccessor('', buffer)
      .setType(type)
      .setArray(values as Float32Array<ArrayBuffer>);
  const material = document.createMaterial('surface').setMetallicFactor(0).setDoubleSided(true);
  const primitive = document
    .createPrimitive()
    .setMaterial(material.setBaseColorFactor([0.6, 0.6, 0.6, 1]))
    .setAttribute('POSITION', accessor('VEC3', mesh.positions))
    .setAttribute('NORMAL', accessor('VEC3', mesh.normals))
    .setIndices(
      accessor('SCALAR', mesh.indices instanceof Uint32Array ? mesh.indices : new Uint32Array(mesh.indices)),
    );
  if (mesh.uvs) primitive.setAttribute('TEXCOORD_0', accessor('VEC2', mesh.uvs));
  const node = document
    .createNode('surface')
    .setMesh(document.createMesh('surface').addPrimitive(primitive))
    .setRotation(Z_UP_TO_Y_UP)
    .setExtras({ origin: [...mesh.origin] });
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  return new WebIO().writeBinary(document);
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
