import { Mesh, MeshBasicMaterial, Raycaster, Vector3 } from 'three';
import { afterAll, expect, it } from 'vitest';
import { createEngine } from '../../src/index.js';
import { toBufferGeometry } from '../../src/three/index.js';
import { SURFACES } from './support.js';

const engine = await createEngine({ backend: 'cpu', workers: 0 });
afterAll(() => engine.destroy());

const [{ surface }] = SURFACES;
const mesh = await engine.tessellate(surface, { tolerance: 0.01 });

it('gives three.js a surface whose front a ray from above meets at the height of the spline', () => {
  const geometry = toBufferGeometry(mesh);
  const [x, y, z] = geometry.userData.origin;
  const ray = new Raycaster(new Vector3(12.3, -4.5, 100), new Vector3(0, 0, -1));
  const [hit] = ray.intersectObject(new Mesh(geometry, new MeshBasicMaterial()));
  expect(Math.abs(z + hit.point.z - surface.at(x + 12.3, y - 4.5))).toBeLessThan(0.01);
  expect(hit.uv.x).toBeCloseTo(0.5 + 12.3 / 90.6, 5);
  const { dx, dy } = surface.evaluate({ x: [x + 12.3], y: [y - 4.5] }, { derivatives: 1 });
  expect(hit.normal.angleTo(new Vector3(-dx[0], -dy[0], 1))).toBeLessThan(0.02);
  expect(geometry.getAttribute('position').array).toBe(mesh.positions);
});

it('refuses a mesh that is not in typed arrays', () => {
  expect(() => toBufferGeometry({ ...mesh, positions: {} })).toThrow('mesh.positions must be a typed array');
});
