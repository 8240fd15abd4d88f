import { WebIO } from '@gltf-transform/core';
import { validateBytes } from 'gltf-validator';
import { expect, it } from 'vitest';
import { toGlb } from '../../src/io/index.js';

it.each([0, 10, 100, 1000])(
  'a GLB of views, with origin %d and any length of JSON, reads back whole',
  async (x) => {
    const numbers = Float32Array.of(9, 0.1, 0, -1, 1, 0, 1, 0, 1, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1);
    const [positions, normals] = [numbers.subarray(1, 10), numbers.subarray(10)];
    const uvs = x > 10 ? numbers.subarray(4, 10) : undefined;
    const bytes = await toGlb({
      origin: [x, 0, 0],
      positions,
      normals,
      uvs,
      indices: Uint16Array.of(2, 0, 1),
    });
    expect((await validateBytes(bytes)).issues).toMatchObject({ numErrors: 0, numWarnings: 0 });
    const [primitive] = (await new WebIO().readBinary(bytes)).getRoot().listMeshes()[0].listPrimitives();
    const read = ['POSITION', 'NORMAL', 'TEXCOORD_0'].map((name) => primitive.getAttribute(name)?.getArray());
    expect([...read, primitive.getIndices().getArray()]).toEqual([
      positions,
      normals,
      uvs,
      Uint32Array.of(2, 0, 1),
    ]);
  },
);
