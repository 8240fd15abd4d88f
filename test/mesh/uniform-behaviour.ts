// What a uniform mesh must be on either backend.
import { describe, expect, it } from 'vitest';
import { BezierPatches } from '../../src/index.js';
import { maxDifference } from '../support/measures.js';
import { seededRandom } from '../support/random.js';
import {
  ball,
  cross,
  expectSheet,
  facesOf,
  openEdges,
  ringSpline,
  SURFACES,
  SURVEY,
  tilesOf,
  vertexOf,
  worldOf,
} from './support.js';

const unit = (vector) => vector.map((value) => value / Math.hypot(...vector));
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** `tessellate(spline, options)` gives a mesh in arrays, by whatever route. */
export function describeUniformMeshes(tessellate) {
  describe.each(SURFACES)('the uniform mesh of $name', ({ surface }) => {
    it('covers the domain, and keeps float32 precision at survey coordinates', async () => {
      const mesh = await tessellate(surface, { segments: [37, 22] });
      expect([mesh.vertexCount, mesh.triangleCount]).toEqual([38 * 23, 2 * 37 * 22]);
      expectSheet([mesh], SURVEY);
      const { x, y, z } = worldOf(mesh);
      const u = x.map((_, vertex) => (vertex % 38) / 37);
      const v = x.map((_, vertex) => Math.floor(vertex / 38) / 22);
      expect(
        maxDifference(
          mesh.uvs,
          Array.from(u).flatMap((each, vertex) => [each, v[vertex]]),
        ),
      ).toBeLessThan(1e-7);
      expect(
        maxDifference(
          x,
          u.map((share) => SURVEY.x[0] + 90.6 * share),
        ),
      ).toBeLessThan(1e-5);
      expect(
        maxDifference(
          y,
          v.map((share) => SURVEY.y[0] + 61.6 * share),
        ),
      ).toBeLessThan(1e-5);
      expect(maxDifference(z, surface.evaluate({ x, y }, { outside: 'throw' }).value)).toBeLessThan(1e-5);
    });

    it('has the normals that finite differences give', async () => {
      const mesh = await tessellate(surface, { segments: 19 });
      const { x, y } = worldOf(mesh);
      const step = 2 ** -12;
      const shifted = (dx, dy) =>
        surface.evaluate({ x: x.map((at) => at + dx), y: y.map((at) => at + dy) }, { outside: 'extrapolate' })
          .value;
      const [east, west, north, south] = [
        shifted(step, 0),
        shifted(-step, 0),
        shifted(0, step),
        shifted(0, -step),
      ];
      const expected = Array.from(x).flatMap((_, n) =>
        unit([west[n] - east[n], south[n] - north[n], 2 * step]),
      );
      expect(maxDifference(mesh.normals, expected)).toBeLessThan(2e-5);
    });

    it('joins its tiles with identical vertices and normals', async () => {
      const tiles = await Promise.all(
        tilesOf(SURVEY).map((region) => tessellate(surface, { segments: [5, 7], region })),
      );
      expectSheet(tiles, SURVEY);
      const distinct = tiles.flatMap(({ positions, normals, uvs }) =>
        Array.from(
          { length: 48 },
          (_, n) => `${vertexOf(positions, n)} ${vertexOf(normals, n)} ${uvs.subarray(2 * n, 2 * n + 2)}`,
        ),
      );
      expect(new Set(distinct).size).toBe(16 * 15);
    });
  });

  it('measures positions from a given origin', async () => {
    const { surface } = SURFACES[2];
    const origin = [SURVEY.x[0], SURVEY.y[0], 1500];
    const mesh = await tessellate(surface, { segments: 1, origin });
    expect(mesh.origin).toEqual(origin);
    expect(maxDifference(vertexOf(mesh.positions, 0), [0, 0, surface.coefficients[0] - 1500])).toBeLessThan(
      1e-6,
    );
  });

  it.each([
    [[97, 71], 0],
    [[11, 9], 4],
    [[1, 1], 0],
    [[40, 3], 1000],
  ])(
    'drops just the triangles with a masked vertex, for segments %j and maxDistance %d',
    async (segments, maxDistance) => {
      const spline = ringSpline();
      const whole = await tessellate(spline, { segments });
      const masked = await tessellate(spline, { segments, maxDistance });
      const [x, y] = [SURVEY.x, SURVEY.y].map(([min, max], axis) =>
        Array.from({ length: segments[axis] + 1 }, (_, n) => min + (max - min) * (n / segments[axis])),
      );
      const { value } = spline.evaluateGrid({ x, y }, { maxDistance });
      const isKept = (_, at) =>
        vertexOf(whole.indices, Math.floor(at / 3)).every((vertex) => !Number.isNaN(value[vertex]));
      expect(masked.indices).toEqual(whole.indices.filter(isKept));
      expect(masked.indices).toHaveLength(3 * masked.triangleCount);
      expect(masked.positions).toEqual(whole.positions);
    },
  );

  describe('the mesh of patches', () => {
    it.each([
      [1, 1],
      [2, 5],
      [3, 12],
      [10, 6],
    ])('is watertight and faces out, at degree %d with %d segments', async (degree, segments) => {
      const mesh = await tessellate(ball(degree, [5e5, 7e6, 300]), { segments });
      expect(mesh.triangleCount).toBe(8 * segments ** 2);
      expect(openEdges([mesh])).toEqual([]);
      expect(facesOf(mesh).filter(({ corners, normal }) => !(dot(corners[0], normal) > 0))).toEqual([]);
    });

    it('joins any edge to any other', async () => {
      const { controlPoints } = ball(2);
      // Turning a patch moves corner B to A, C to B, and A to C.
      const turn = (net) => [3, 4, 1, 5, 2, 0].map((from) => net[from]);
      const turned = Array.from({ length: 8 }, (_, patch) => {
        let net = [0, 1, 2, 3, 4, 5].map((n) => vertexOf(controlPoints, 6 * patch + n));
        for (let turns = patch % 3; turns > 0; turns--) net = turn(net);
        return net;
      });
      const patches = new BezierPatches({ degree: 2, dimension: 3, controlPoints: turned.flat(2) });
      expect(openEdges([await tessellate(patches, { segments: [14, 14] })])).toEqual([]);
    });

    it('lies on the patches, with the normals that finite differences give', async () => {
      const patches = ball(5, [5e5, 7e6, 300]);
      const mesh = await tessellate(patches, { segments: 8 });
      const patch = Array.from({ length: 8 * 45 }, (_, vertex) => Math.floor(vertex / 45));
      const at = (du, dv) => {
        const [u, v] = [du, dv].map((shift, axis) =>
          patch.map((_, vertex) => mesh.uvs[2 * vertex + axis] + shift),
        );
        return patches.evaluate({ patch, u, v }, { outside: 'extrapolate' }).value;
      };
      expect(
        maxDifference(
          mesh.positions,
          at(0, 0).map((value, n) => value - mesh.origin[n % 3]),
        ),
      ).toBeLessThan(2e-6);
      const [du, dv] = [
        [5e-4, 0],
        [0, 5e-4],
      ].map(([u, v]) => {
        const behind = at(-u, -v);
        return at(u, v).map((value, n) => value - behind[n]);
      });
      const expected = patch.flatMap((_, vertex) => unit(cross(vertexOf(du, vertex), vertexOf(dv, vertex))));
      expect(maxDifference(mesh.normals, expected)).toBeLessThan(2e-5);
    });

    it('takes a scalar patch as (u, v, value)', async () => {
      const random = seededRandom(3);
      const patches = new BezierPatches({
        degree: 3,
        dimension: 1,
        controlPoints: Array.from({ length: 10 }, random),
      });
      const mesh = await tessellate(patches, { segments: 4, origin: [0, 0, 0] });
      const expected = Array.from({ length: 15 }, (_, vertex) => {
        const [u, v] = mesh.uvs.subarray(2 * vertex);
        return [u, v, patches.at(0, u, v)];
      });
      expect(maxDifference(mesh.positions, expected.flat())).toBeLessThan(1e-6);
    });

    it('has unit normals at a pole, and on a patch that has collapsed', async () => {
      const pole = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2];
      const patches = new BezierPatches({
        degree: 2,
        dimension: 3,
        controlPoints: [...pole, ...Array(18).fill(1)],
      });
      const { normals } = await tessellate(patches, { segments: 2 });
      const expected = [...Array(6).fill([1, 0, 0]), ...Array(6).fill([0, 0, 1])];
      expect(maxDifference(normals, expected.flat())).toBeLessThan(1e-6);
    });
  });
}
