// The invariants of every set of contours, checked from the GeoJSON alone.
import { expect } from 'vitest';

export const isClosed = (line) => String(line[0]) === String(line.at(-1));

export const linesOf = ({ features }) => features.map(({ geometry }) => geometry.coordinates);

export function segmentsOf({ features }) {
  return features.flatMap(({ properties: { level }, geometry: { coordinates } }) =>
    coordinates.slice(1).map((to, n) => ({ level, from: coordinates[n], to })),
  );
}

export const lengthOf = (contours) =>
  segmentsOf(contours).reduce((sum, { from, to }) => sum + Math.hypot(to[0] - from[0], to[1] - from[1]), 0);

/** The points at a share of the way along each segment. */
export function pointsAlong(segments, share) {
  const [x, y] = [0, 1].map((axis) =>
    Float64Array.from(segments, ({ from, to }) => from[axis] + share * (to[axis] - from[axis])),
  );
  return { x, y };
}

/** The largest difference between `heights` and the levels of the segments. */
export const missOf = (segments, heights) =>
  segments.reduce((miss, { level }, n) => Math.max(miss, Math.abs(heights[n] - level)), 0);

/** The ends of the open lines that are not on the edge of `region`. */
export function looseEnds(contours, { x, y }) {
  const isOnEdge = (end) =>
    [x, y].some((side, axis) => side.some((edge) => Math.abs(end[axis] - edge) < 1e-8));
  return linesOf(contours).flatMap((line) =>
    isClosed(line) ? [] : [line[0], line.at(-1)].filter((end) => !isOnEdge(end)),
  );
}

/** The pairs of segments that cross, by a sweep along x. */
export function crossingsOf(segments) {
  const side = ({ from, to }, point) =>
    Math.sign((to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0]));
  const parts = (a, b) => side(a, b.from) * side(a, b.to) < 0;
  const sorted = segments
    .map((segment) => ({ ...segment, left: Math.min(segment.from[0], segment.to[0]) }))
    .sort((a, b) => a.left - b.left);
  const found = [];
  for (const [n, a] of sorted.entries()) {
    const right = Math.max(a.from[0], a.to[0]);
    for (let m = n + 1; m < sorted.length && sorted[m].left <= right; m++) {
      if (parts(a, sorted[m]) && parts(sorted[m], a)) found.push([a, sorted[m]]);
    }
  }
  return found;
}

/** Checks that lines lie on a surface, are whole, and do not cross. `heightsAt` may be asynchronous. */
export async function expectContours(contours, heightsAt, region, tolerance) {
  const segments = segmentsOf(contours);
  expect(segments.length).toBeGreaterThan(20);
  expect(missOf(segments, await heightsAt(pointsAlong(segments, 0)))).toBeLessThanOrEqual(tolerance);
  for (const share of [0.3, 0.5]) {
    expect(missOf(segments, await heightsAt(pointsAlong(segments, share)))).toBeLessThanOrEqual(tolerance);
  }
  expect(looseEnds(contours, region)).toEqual([]);
  expect(crossingsOf(segments)).toEqual([]);
}
