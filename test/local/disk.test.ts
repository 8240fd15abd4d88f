import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Disk } from '../../src/core/scattered/local/disk.js';
import { shuffled } from '../support/points.js';
import { binned, LAYOUTS, layout, weighted } from './support.js';

const problems = fc.record({
  name: fc.constantFrom(...LAYOUTS),
  cells: fc.oneof(
    fc.tuple(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 40 })),
    fc.constantFrom([65535, 1], [3, 9000], [4096, 4096]),
  ),
  minPoints: fc.integer({ min: 1, max: 60 }),
  maxPoints: fc.integer({ min: 1, max: 120 }),
  places: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.nat(3)), { minLength: 8, maxLength: 8 }),
});

function pickedBy(disk, [i, j, side], cells) {
  disk.pick(i % cells[0], j % cells[1], side);
  return [...disk.picked.subarray(0, disk.count)];
}

/** The points in the least disk that holds `minPoints`, by trying every radius on every point. */
function bruteForce({ lattice, centroids, radii, options, pointCount }, { sites }, [i, j, side]) {
  const sitesPerCell = 2 ** (lattice.fractionBits - lattice.siteShift);
  const centre = [i, j].map(
    (cell, axis) => (cell % options.cells[axis]) * sitesPerCell + centroids[2 * side + axis],
  );
  for (const radius of radii) {
    const unit = 2 ** Math.max(0, Math.floor(Math.log2(radius)) - 14);
    const squared = (length) => Math.floor(Math.abs(length) / unit) ** 2;
    const inside = [...Array(pointCount).keys()].filter(
      (k) => squared(sites[2 * k] - centre[0]) + squared(sites[2 * k + 1] - centre[1]) <= squared(radius),
    );
    if (inside.length >= options.minPoints) return inside;
  }
  throw new Error('the last radius does not reach all the points');
}

describe('a disk', () => {
  it('holds the points that a brute-force search finds, or maxPoints of them on different sites', () => {
    const property = fc.property(problems, ({ name, places, ...options }) => {
      const { plan, points } = binned(layout(name, 400), options);
      const disk = new Disk(plan, points);
      for (const place of places) {
        const picked = pickedBy(disk, place, options.cells);
        const inside = bruteForce(plan, points, place);
        const siteCount = (indices) => new Set(indices.map((k) => points.keys[k])).size;
        if (inside.length <= options.maxPoints) {
          expect(picked).toEqual(inside);
        } else {
          expect(picked.filter((k) => !inside.includes(k))).toEqual([]);
          const expected = Math.min(options.maxPoints, siteCount(inside));
          expect([picked.length, siteCount(picked)]).toEqual([expected, expected]);
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 120 });
  });

  it('picks the same points whatever their order, and whichever triangle came before', () => {
    const property = fc.property(problems, ({ name, places, ...options }) => {
      const input = weighted(layout(name, 400, { noise: 1 }));
      const [a, b] = [input, shuffled(input)].map((each) => binned(each, options));
      const reused = new Disk(a.plan, a.points);
      const totals = ({ coordinates, weights }, picked) => [
        ...[0, 1, 2].map((axis) => picked.reduce((sum, k) => sum + coordinates[3 * k + axis], 0)),
        picked.reduce((sum, k) => sum + weights[k], 0),
      ];
      for (const place of places) {
        const first = totals(a.points, pickedBy(reused, place, options.cells));
        const second = totals(b.points, pickedBy(new Disk(b.plan, b.points), place, options.cells));
        expect(first).toEqual(second.map((total) => expect.closeTo(total, 6)));
      }
    });
    fc.assert(property, { seed: 2, numRuns: 60 });
  });

  it('covers its triangle', () => {
    const corners = { x: [0.5, 0.5, 0.625], y: [0.5, 0.75, 0.625], z: [0, 0, 0] };
    const { plan, points } = binned(corners, { cells: [4, 4], minPoints: 1 });
    expect(pickedBy(new Disk(plan, points), [2, 2, 3], [4, 4])).toHaveLength(3);
  });

  it('leaves no point of the domain unused, without averaging', () => {
    const { plan, points } = binned(layout('uniform', 3000), {
      cells: [6, 6],
      minPoints: 1,
      maxPoints: 3000,
    });
    const disk = new Disk(plan, points);
    const used = new Set();
    for (let j = -1; j <= 6; j++) {
      const home = (cell) => Math.max(0, Math.min(5, cell));
      for (let i = -(j & 1); i <= 6; i += 2)
        for (const k of pickedBy(disk, [home(i), home(j), 3], [6, 6])) used.add(k);
    }
    expect(used.size).toBe(3000);
  });

  it('thins evenly in space, not by density', () => {
    const { plan, points } = binned(layout('one crowded cell', 50_000), { cells: [1, 1], maxPoints: 40 });
    const picked = pickedBy(new Disk(plan, points), [0, 0, 3], [1, 1]);
    const inCrowd = (k) =>
      Math.hypot(points.coordinates[3 * k] - 0.3, points.coordinates[3 * k + 1] - 0.6) < 0.01;
    expect(picked).toHaveLength(40);
    expect(picked.filter(inCrowd).length).toBeLessThanOrEqual(1);
  });

  it.each(LAYOUTS)('reads hardly more per triangle among 64 times the points: %s', (name) => {
    const readsPerTriangle = (side) => {
      const { plan, points } = binned(layout(name, 4 * side * side), { cells: [side, side], maxPoints: 12 });
      let reads = 0;
      const counted = (target, index) => ++reads && target[index];
      const disk = new Disk(plan, { ...points, keys: new Proxy(points.keys, { get: counted }) });
      for (let k = 0; k < 256; k++) disk.pick(((k % 16) * side) / 16, ((k >> 4) * side) / 16, 3);
      return reads / 256;
    };
    expect(readsPerTriangle(256)).toBeLessThan(4 * readsPerTriangle(32));
  });
});
