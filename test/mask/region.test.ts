import { describe, expect, it } from 'vitest';
import { polygonsOf } from '../../src/core/mask/geojson.js';
import { Region } from '../../src/core/mask/region.js';
import { seededRandom } from '../support/random.js';

/** The even-odd rule in integers, edge by edge: exact for positions in halves. */
function inPolygon(rings, x, y) {
  let odd = false;
  for (const ring of rings) {
    for (const [i, [ax, ay]] of ring.entries()) {
      const [bx, by] = ring.at(i - 1);
      const side = (bx - ax) * (y - ay) - (by - ay) * (x - ax);
      if (side === 0 && (x - ax) * (x - bx) <= 0 && (y - ay) * (y - by) <= 0) return true;
      if (ay > y !== by > y && side > 0 === by > ay) odd = !odd;
    }
  }
  return odd;
}

/** Tangled, overlapping polygons on a small lattice, so that many queries fall on edges and vertices. */
function tangle(random) {
  const whole = (most) => Math.floor(random() * most);
  const list = (most, item) => Array.from({ length: 1 + whole(most) }, item);
  const position = () => [whole(13), whole(13)];
  return list(3, () => list(2, () => [position(), position(), ...list(5, position)]));
}

describe('a region', () => {
  const halves = Float64Array.from({ length: 29 }, (_, i) => i / 2 - 1);

  it('holds what the even-odd rule holds in any of its polygons, edges included', () => {
    for (let seed = 0; seed < 60; seed++) {
      const polygons = tangle(seededRandom(seed));
      const region = new Region(polygons);
      const [testRow, row] = [region.rowTester(halves), new Uint8Array(halves.length)];
      for (const y of halves) {
        const expected = Array.from(halves, (x) => +polygons.some((rings) => inPolygon(rings, x, y))).join(
          '',
        );
        testRow(y, row);
        expect(row.join('')).toBe(expected);
        expect(Array.from(halves, (x) => +region.contains(x, y)).join('')).toBe(expected);
      }
      for (const far of [NaN, Infinity, -Infinity])
        expect(region.contains(far, 6) || region.contains(6, far)).toBe(false);
    }
  });

  it('changes only at the crossings of a segment, and not within a box that is not mixed', () => {
    const verdicts = new Set();
    for (let seed = 0; seed < 200; seed++) {
      const random = seededRandom(seed);
      const region = new Region(tangle(random));
      const [x, y, width, height] = [12, 12, 3, 3].map((most) => most * random());
      const at = (u, v) => region.contains(x + u * width, y + v * height);
      const ends = [0, ...region.crossings(x, y, x + width, y + height), 1];
      const verdict = region.overlap({ x: [x, x + width], y: [y, y + height] });
      verdicts.add(verdict);
      for (let n = 0; n < 20; n++) {
        const t = random();
        const next = ends.findIndex((end) => end > t);
        const middle = (ends[next - 1] + ends[next]) / 2;
        expect(at(t, t)).toBe(at(middle, middle));
        if (verdict !== 'mixed') expect(at(t, random())).toBe(verdict === 'inside');
      }
    }
    expect(verdicts.size).toBe(3);
  });
});

describe('GeoJSON', () => {
  const coordinates = [
    [
      [0, 0, 7],
      [1, 0, 7],
      [0, 1, 7],
      [0, 0, 7],
    ],
  ];
  const polygon = { type: 'Polygon', coordinates };
  const feature = (geometry) => ({ type: 'Feature', geometry, properties: null });

  it('gives the polygons of every kind of wrapper', () => {
    const geometries = [polygon, { type: 'MultiPolygon', coordinates: [coordinates, coordinates] }];
    const features = [feature(null), feature(polygon), feature({ type: 'GeometryCollection', geometries })];
    expect(polygonsOf({ type: 'FeatureCollection', features }, 'mask')).toEqual(
      new Array(4).fill(coordinates),
    );
  });

  it.each([
    ['outline', 'mask must be "footprint" or a GeoJSON Polygon or MultiPolygon, but is "outline"'],
    [null, 'but is null'],
    [feature({ type: 'LineString', coordinates: coordinates[0] }), 'mask.geometry must be a GeoJSON Polygon'],
    [{ type: 'Polygon', coordinates: coordinates[0] }, 'mask.coordinates[0][0] must be a finite [x, y]'],
    [
      {
        type: 'Polygon',
        coordinates: [
          [
            [0, 0],
            [1, '1'],
            [0, 1],
          ],
        ],
      },
      'coordinates[0][1] must be a finite',
    ],
    [
      {
        type: 'Polygon',
        coordinates: [
          [
            [0, 0],
            [1, 1],
          ],
        ],
      },
      'a ring of 3 or more',
    ],
    [{ type: 'FeatureCollection', features: [] }, 'mask holds no polygon'],
  ])('refuses %j', (area, message) => {
    expect(() => polygonsOf(area, 'mask')).toThrow(message);
  });
});
