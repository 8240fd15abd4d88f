import { BufferAttribute, BufferGeometry } from 'three';
import { SplineError, show } from '../core/errors.js';
import { checkObject } from '../core/options.js';
import type { Mesh } from '../mesh/types.js';

/**
 * A three.js geometry that shares the arrays of `mesh`, for either renderer. It has z up and is measured from
 * the mesh's origin, which it keeps in `userData.origin`.
 *
 * @example
 * const geometry = toBufferGeometry(await engine.tessellate(spline, { segments: 400 }));
 * scene.add(new THREE.Mesh(geometry, material));
 */
export function toBufferGeometry(mesh: Mesh): BufferGeometry {
  checkObject('mesh', mesh);
  const attribute = (name: 'positions' | 'normals' | 'uvs' | 'indices', size: number): BufferAttribute => {
    if (ArrayBuffer.isView(mesh[name])) return new BufferAttribute(mesh[name], size);
    throw new SplineError(
      'invalid-argument',
      `mesh.${name} must be a typed array, as engine.tessellate gives by default, but is ${show(mesh[name])}`,
    );
  };
  const geometry = new BufferGeometry()
    .setAttribute('position', attribute('positions', 3))
    .setAttribute('normal', attribute('normals', 3))
    .setAttribute('uv', attribute('uvs', 2))
    .setIndex(attribute('indices', 1));
  geometry.userData.origin = mesh.origin;
  return geometry;
}
