// The inputs and printed results of the examples in NAG's routine documents. Results stay text, since
// their digits say how closely they must be met.
import { expect } from 'vitest';
import {
  BSplineCurve,
  ChebyshevSeries,
  fitCurve,
  interpolateCurve,
  interpolateGrid,
  smoothCurve,
} from '../../src/index.js';

const words = (text) => text.trim().split(/\s+/);

/** The numbers in a text. */
export const numbers = (text) => words(text).map(Number);

/** Expects each value to round to the printed one, give or take `slack` times the largest of them. */
export function expectPrinted(values, printed, slack = 1e-14) {
  const size = Math.max(...numbers(printed).map(Math.abs));
  expect(values).toHaveLength(words(printed).length);
  for (const [i, word] of words(printed).entries()) {
    const [, decimals = '', exponent = '0'] = word.match(/^-?\d+(?:\.(\d+))?(?:e(.+))?$/);
    const halfDigit = 0.5 * 10 ** (Number(exponent) - decimals.length);
    expect(Math.abs(values[i] - Number(word)), `${values[i]} against ${word}`).toBeLessThanOrEqual(
      halfDigit + slack * size,
    );
  }
}

const withMidpoints = (x) => x.flatMap((site, i) => (i ? [(x[i - 1] + site) / 2, site] : [site]));

/** One printed column for each name, from rows of text. */
function columns(names, rows) {
  const cells = words(rows);
  return Object.fromEntries(
    names.map((name, j) => [name, cells.filter((_, i) => i % names.length === j).join(' ')]),
  );
}

const e01baSites = numbers('0 0.2 0.4 0.6 0.75 0.9 1');
export const e01ba = { x: e01baSites, y: e01baSites.map(Math.exp) };

export const e02ba = {
  x: numbers('0.2 0.47 0.74 1.09 1.6 1.9 2.6 3.1 4 5.15 6.17 8 10 12'),
  y: numbers('0 2 4 6 8 8.62 9.1 8.9 8.15 7 6 4.54 3.39 2.56'),
  weights: numbers('0.2 0.2 0.3 0.7 0.9 1 1 1 0.8 0.5 0.7 1 1 1'),
};
export const e02baKnots = [1.5, 2.6, 4, 8];

export const e02bc = new BSplineCurve({
  knots: numbers('0 0 0 0 1 3 3 3 4 4 6 6 6 6'),
  coefficients: numbers('10 12 13 15 22 26 24 18 14 12'),
});

export const e02be = {
  x: numbers('0 0.5 1 1.5 2 2.5 3 4 4.5 5 5.5 6 7 7.5 8'),
  y: numbers('-1.1 -0.372 0.431 1.69 2.11 3.1 4.23 4.35 4.81 4.61 4.79 5.23 6.35 7.19 7.97'),
  weights: numbers('1 2 1.5 1 3 1 0.5 1 2 2.5 1 3 1 2 1'),
};

export const e02ah = new ChebyshevSeries({
  coefficients: numbers('2.53213 1.13032 0.2715 0.04434 0.00547 0.00054 0.00004'),
  domain: [-0.5, 2.5],
});

const {
  x: e02bfPoints,
  intervals,
  ...e02bfFields
} = columns(
  ['x', 'intervals', 'value', 'dx', 'dxx', 'dxxx'],
  `6.5178 14 5.7418 1.0741 5.6736e-1 1.3065
   7.2463 15 6.7486 1.7074 4.9054e-1 -2.8697
   1.0159 5 4.7469e-1 2.4179 3.8175 -2.2171e1
   7.3070 15 6.8531 1.7319 3.1634e-1 -2.8697
   5.0589 12 4.6105 -1.0363e-1 2.9075 -4.4467
   0.7803 4 6.6885e-3 1.6216 2.5007 7.5980
   2.2280 7 2.4751 1.9559 3.0615 -6.6690
   4.3751 10 4.7199 8.5194e-1 -3.0718 -1.9866e1
   7.6601 15 7.4633 1.6647 -6.9696e-1 -2.8697
   7.7191 15 7.5602 1.6186 -8.6627e-1 -2.8697
   1.2609 5 1.1273 2.6878 -1.6146 -2.2171e1
   7.7647 15 7.6330 1.5761 -9.9713e-1 -2.8697
   7.6573 15 7.4586 1.6667 -6.8892e-1 -2.8697
   3.8830 9 4.3152 1.6458e-1 3.1754 1.0296e1
   6.4022 14 5.6211 1.0172 4.1633e-1 1.3065
   1.1351 5 7.8376e-1 2.7154 1.1746 -2.2171e1
   3.3741 9 4.4165 -1.1809e-1 -2.0644 1.0296e1
   7.3259 15 6.8859 1.7374 2.6211e-1 -2.8697
   6.3377 14 5.5563 9.9310e-1 3.3206e-1 1.3065
   7.6759 15 7.4895 1.6534 -7.4230e-1 -2.8697`,
);

export const e02bf = {
  spline: smoothCurve({ ...e02be, weights: e02be.x.map((x) => (x === 1 ? 1.5 : 1)) }, { smoothing: 0.001 })
    .spline,
  x: numbers(e02bfPoints),
  intervals: numbers(intervals),
};

const e02bcRight = {
  value: '10.0000 12.7778 15.0972 22.0000 22.0000 16.2500 12.0000',
  dx: '6.0000 1.3333 3.9583 12.0000 -6.0000 -5.2500 -3.0000',
  dxx: '-10.0000 0.6667 4.5833 -36.0000 0.0000 1.5000 3.0000',
  dxxx: '10.6667 3.9167 3.9167 36.0000 1.5000 1.5000 1.5000',
};
const e02bcLeft = {
  value: e02bcRight.value,
  dx: '6.0000 1.3333 3.9583 10.5000 -6.0000 -5.2500 -3.0000',
  dxx: '-10.0000 0.6667 4.5833 8.5000 0.0000 1.5000 3.0000',
  dxxx: '10.6667 10.6667 3.9167 3.9167 36.0000 1.5000 1.5000',
};

/** Every table of a curve's values: what to evaluate, where and how, and the printed fields. */
export const CURVE_TABLES = [
  {
    name: 'e01ba',
    spline: interpolateCurve(e01ba),
    x: withMidpoints(e01ba.x),
    fields: {
      value: '1.0000 1.1052 1.2214 1.3498 1.4918 1.6487 1.8221 1.9640 2.1170 2.2819 2.4596 2.5857 2.7183',
    },
  },
  {
    name: 'e02ba',
    spline: fitCurve(e02ba, { knots: e02baKnots }).spline,
    x: withMidpoints(e02ba.x),
    fields: {
      value: `-0.0465 1.0622 2.1057 3.0817 3.9880 5.0558 5.9983 7.1376 7.9872 8.3544 8.6348 9.0076 9.0896 9.0353
        8.9125 8.5660 8.1321 7.5592 6.9925 6.5010 6.0255 5.2292 4.5315 3.9045 3.3928 2.9574 2.5597`,
    },
  },
  {
    name: 'e02bb',
    spline: new BSplineCurve({
      knots: numbers('1 1 1 1 3 6 8 9 9 9 9'),
      coefficients: [1, 2, 4, 7, 6, 4, 3],
    }),
    x: numbers('1 2 3 4 5 6 7 8 9'),
    fields: { value: '1.0000 2.3779 3.6229 4.8327 5.8273 6.3571 6.1905 5.1667 3.0000' },
  },
  {
    name: 'e02bc from the right',
    spline: e02bc,
    x: numbers('0 1 2 3 4 5 6'),
    options: { derivatives: 3 },
    fields: e02bcRight,
  },
  {
    name: 'e02bc from the left',
    spline: e02bc,
    x: numbers('0 1 2 3 4 5 6'),
    options: { derivatives: 3, side: 'left' },
    fields: e02bcLeft,
  },
  { name: 'e02bf', spline: e02bf.spline, x: e02bf.x, options: { derivatives: 3 }, fields: e02bfFields },
  {
    name: 'e02ah',
    spline: e02ah,
    x: [-0.5, 0.5, 1.5, 2.5],
    options: { derivatives: 2 },
    fields: { dx: '0.2453 0.4777 0.9304 1.8119', dxx: '0.1637 0.3185 0.6203 1.2056' },
  },
];

export const e01da = {
  spline: interpolateGrid({
    x: numbers('1 1.1 1.3 1.5 1.6 1.8 2'),
    y: numbers('0 0.1 0.4 0.7 0.9 1'),
    z: numbers(`1.00 1.21 1.69 2.25 2.56 3.24 4.00  1.10 1.31 1.79 2.35 2.66 3.34 4.10
                1.40 1.61 2.09 2.65 2.96 3.64 4.40  1.70 1.91 2.39 2.95 3.26 3.94 4.70
                1.90 2.11 2.59 3.15 3.46 4.14 4.90  2.00 2.21 2.69 3.25 3.56 4.24 5.00`),
  }),
  grid: { x: { start: 1, step: 0.2, count: 6 }, y: { start: 0, step: 0.2, count: 6 } },
  values: `1.000 1.440 1.960 2.560 3.240 4.000  1.200 1.640 2.160 2.760 3.440 4.200
           1.400 1.840 2.360 2.960 3.640 4.400  1.600 2.040 2.560 3.160 3.840 4.600
           1.800 2.240 2.760 3.360 4.040 4.800  2.000 2.440 2.960 3.560 4.240 5.000`,
};
