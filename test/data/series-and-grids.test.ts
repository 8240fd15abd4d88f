import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fitCurve, interpolateCurve, interpolateGrid, smoothCurve } from '../../src/index.js';
import { expectClose } from '../curve/expectations.js';
import { rmsDifference } from '../support/measures.js';

const read = (...path) =>
  readFileSync(join(process.env.SPLINES_DATA, ...path), 'utf8')
    .trim()
    .split('\n');

function readSeries(name, toX = Number) {
  const rows = read('series', `${name}.csv`)
    .slice(1)
    .map((line) => line.trim().split(','))
    .filter(([, y]) => y);
  return { x: rows.map(([x]) => toX(x)), y: rows.map(([, y]) => Number(y)) };
}

const unixTime = (date) => Date.parse(date.replace(/(....)(..)(..)/, '$1-$2-$3')) / 1000;

/** An ESRI ASCII grid, with its rows from north to south as in the file. */
function readGrid(name) {
  const rows = read('grids', `${name}.asc`).map((line) => line.trim().split(/\s+/));
  const isHeader = ([word]) => /^[a-z]/i.test(word);
  const [nx, ny, west, south, step] = rows.filter(isHeader).map(([, value]) => Number(value));
  return {
    x: { start: west + step / 2, step, count: nx },
    y: { start: south + (ny - 0.5) * step, step: -step, count: ny },
    z: rows
      .filter((row) => !isHeader(row))
      .flat()
      .map(Number),
  };
}

/** The RMS error of predicting each tenth of the inner points from the rest. */
function tenFoldError({ x, y }, predict) {
  const errors = [];
  for (let fold = 0; fold < 10; fold++) {
    const held = (_, i) => i % 10 === fold && i > 0 && i < x.length - 1;
    const kept = (_, i) => !held(_, i);
    const at = predict({ x: x.filter(kept), y: y.filter(kept) });
    errors.push(...y.filter(held).map((value, i) => value - at(x.filter(held)[i])));
  }
  return Math.hypot(...errors) / Math.sqrt(errors.length);
}

const smoothed = (points) => {
  const { spline } = smoothCurve(points);
  return (x) => spline.at(x);
};

const joinedByLines =
  ({ x, y }) =>
  (site) => {
    const i = x.findIndex((next) => next > site);
    return y[i - 1] + ((y[i] - y[i - 1]) * (site - x[i - 1])) / (x[i] - x[i - 1]);
  };

describe('real series', () => {
  const co2 = readSeries('co2_weekly', unixTime);
  const [motorcycle, sunspots, titanium] = ['mcycle', 'sunspots_yearly', 'titanium'].map((name) =>
    readSeries(name),
  );

  it.each(Object.entries({ motorcycle, sunspots, titanium }))(
    'predicts held-out points of %s better than straight lines do',
    (_, series) => {
      expect(tenFoldError(series, smoothed)).toBeLessThan(tenFoldError(series, joinedByLines));
    },
  );

  it('predicts held-out weeks of CO₂ within 0.4 ppm, which takes the seasons', () => {
    expect(tenFoldError(co2, smoothed)).toBeLessThan(0.4);
  });

  it.each(Object.entries({ co2, sunspots, titanium }))('interpolates %s', (_, series) => {
    expectClose(interpolateCurve(series).evaluate(series).value, series.y, 1e-12);
  });

  it("gives the floor that the motorcycle data's ties put under the sum of squares", () => {
    const { x, y } = motorcycle;
    const tied = (site) => y.filter((_, i) => x[i] === site);
    const means = x.map((site) => tied(site).reduce((a, b) => a + b) / tied(site).length);
    const { report } = smoothCurve(motorcycle, { smoothing: 1000 });
    expect(report.converged).toBe(false);
    expect(report.floor).toBeCloseTo(x.length * rmsDifference(y, means) ** 2, 6);
  });

  it('follows the titanium peak with five knots', () => {
    const { spline } = fitCurve(titanium, { knots: [835.5, 876.5, 898.2, 916.3, 974] });
    expect(rmsDifference(spline.evaluate(titanium).value, titanium.y)).toBeLessThan(0.013);
  });
});

describe.each(['jacksboro', 'srtm_boulder', 'volcano'])('the elevation model %s', (name) => {
  const grid = readGrid(name);

  it('is interpolated north-up', () => {
    expectClose(interpolateGrid(grid).evaluateGrid(grid).value, grid.z, 1e-10);
  });

  it('is predicted from every other row better than by averaging neighbours', () => {
    const { x, y, z } = grid;
    const rows = (first, count) => ({
      x,
      y: { start: y.start + first * y.step, step: 2 * y.step, count },
      z: Array.from({ length: count }, (_, j) =>
        z.slice((2 * j + first) * x.count, (2 * j + first + 1) * x.count),
      ).flat(),
    });
    const even = rows(0, Math.ceil(y.count / 2));
    const odd = rows(1, even.y.count - 1);
    const averaged = odd.z.map((_, k) => (even.z[k] + even.z[k + x.count]) / 2);
    expect(rmsDifference(interpolateGrid(even).evaluateGrid(odd).value, odd.z)).toBeLessThan(
      rmsDifference(averaged, odd.z),
    );
  });
});
