import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bernsteinBasis, bernsteinCount, multiIndices } from '../../src/core/bezier/bernstein.js';
import { HybridFit } from '../../src/core/scattered/local/hybrid.js';
import { PolynomialFit } from '../../src/core/scattered/local/polynomial.js';
import { RbfFit } from '../../src/core/scattered/local/rbf.js';
import { Samples } from '../../src/core/scattered/local/samples.js';
import { TRIANGLES, WEST } from '../../src/core/triangular/mesh.js';
import { seededRandom } from '../support/random.js';
import { singularValues } from './support.js';

const TRIANGLE = TRIANGLES[WEST];

/** Random heights in a square of the given size around the west triangle. */
function randomSamples({ count, size, seed, hasWeights }) {
  const random = seededRandom(seed);
  const samples = Object.assign(new Samples(count, hasWeights), { count, diameter: size });
  for (let k = 0; k < count; k++) {
    samples.u[k] = size * (random() - 0.4);
    samples.v[k] = size * (random() - 0.3);
    samples.z[k] = random();
    if (hasWeights) samples.weights[k] = 10 ** (-2 * random());
  }
  return samples;
}

function collocation({ u, v }, degree) {
  return Array.from(u, (_, k) => {
    const row = new Float64Array(bernsteinCount(degree));
    bernsteinBasis(degree, v[k] - u[k], 1 - v[k] - u[k], 2 * u[k], row);
    return [...row];
  });
}

const residualsOf = (local, { u, v, z }) => z.map((height, k) => height - local.valueAt(u[k], v[k]));

/** The weighted residuals' largest cosine with a column of `rows`: 0 for a least-squares fit. */
function misalignment(residuals, rows, weights) {
  const weigh = (values) => values.map((value, k) => value * (weights?.[k] ?? 1));
  const r = weigh(residuals);
  const cosines = rows[0].map((_, j) => {
    const column = weigh(rows.map((row) => row[j]));
    return column.reduce((sum, value, k) => sum + value * r[k], 0) / Math.hypot(...column) / Math.hypot(...r);
  });
  return Math.max(...cosines.map(Math.abs));
}

const problems = fc.record({
  count: fc.integer({ min: 40, max: 60 }),
  size: fc.constantFrom(1, 3, 8),
  seed: fc.nat(1000),
  hasWeights: fc.boolean(),
  degree: fc.integer({ min: 1, max: 6 }),
});

function check(numRuns, predicate) {
  fc.assert(
    fc.property(problems, (problem) => predicate(randomSamples(problem), problem.degree)),
    { seed: 1, numRuns },
  );
}

describe('a local polynomial', () => {
  it('loses its degree just when the threshold passes the smallest singular value', () => {
    check(25, (samples, degree) => {
      const sigma = Math.min(...singularValues(collocation(samples, degree)));
      const degreeAt = (threshold) => {
        const local = new PolynomialFit(samples, degree, threshold);
        local.fit(TRIANGLE);
        return local.degree;
      };
      expect(degreeAt(sigma * (1 - 1e-5))).toBe(degree);
      expect(degreeAt(sigma * (1 + 1e-5))).toBeLessThan(degree);
    });
  });

  it('has Bernstein coefficients that minimise the weighted squares', () => {
    check(40, (samples, degree) => {
      const local = new PolynomialFit(samples, degree, 0);
      const coefficients = new Float64Array(bernsteinCount(degree));
      local.fit(TRIANGLE);
      local.write(TRIANGLE, degree, coefficients, 0);
      const rows = collocation(samples, degree);
      const residuals = samples.z.map((z, k) =>
        rows[k].reduce((left, b, j) => left - b * coefficients[j], z),
      );
      expect(misalignment(residuals, rows, samples.weights)).toBeLessThan(1e-6);
    });
  });
});

/** The Bernstein points of degree 6 on the west triangle. */
const NODES = {
  u: multiIndices(6).map(([, , c]) => c / 12),
  v: multiIndices(6).map(([a, , c]) => a / 6 + c / 12),
};

/** The largest RMS at the nodes of a combination of columns that has length 1 at the samples. */
function largestGain(atSamples, atNodes) {
  const dot = (a, b) => atSamples.reduce((sum, _, k) => sum + a[k] * b[k], 0);
  const units = [];
  for (const j of atSamples[0].keys()) {
    let column = [...atSamples, ...atNodes].map((row) => row[j]);
    for (const unit of [...units, ...units]) {
      const component = dot(column, unit);
      column = column.map((value, k) => value - component * unit[k]);
    }
    const length = Math.sqrt(dot(column, column));
    units.push(column.map((value) => value / length));
  }
  const rows = units.map((unit) => unit.slice(atSamples.length));
  return Math.max(...singularValues(rows)) / Math.sqrt(atNodes.length);
}

describe('a local hybrid', () => {
  const hybridOf = (samples, degree, hybridMinSingularValue) =>
    new HybridFit(samples, { degree, hybridMinSingularValue, rbf: 'imq', rbfScale: 0.25 });

  it('starts just when the matrix with three centres has no singular value under the threshold', () => {
    check(15, (samples, degree) => {
      const { u, v, diameter } = samples;
      const distance = (k, [x, y]) => Math.hypot(u[k] - x, v[k] - y);
      const centres = [];
      for (const vertex of TRIANGLE) {
        const free = [...u.keys()].filter((k) => !centres.includes(k));
        centres.push(free.sort((a, b) => distance(a, vertex) - distance(b, vertex))[0]);
      }
      const matrixAt = (places) =>
        collocation(places, degree).map((row, k) => [
          ...row,
          ...centres.map(
            (c) => 1 / Math.hypot(1, Math.hypot(places.u[k] - u[c], places.v[k] - v[c]) / (0.25 * diameter)),
          ),
        ]);
      const median = samples.weights?.toSorted()[samples.count >> 1];
      const supported = matrixAt(samples).map((row, k) =>
        row.map((value) => value * (median ? Math.min(1, samples.weights[k] / median) : 1)),
      );
      const sigma = 1 / largestGain(supported, matrixAt(NODES));
      expect(hybridOf(samples, degree, sigma * (1 - 1e-5)).fit(TRIANGLE)).toBe(true);
      expect(hybridOf(samples, degree, sigma * (1 + 1e-5)).fit(TRIANGLE)).toBe(false);
    });
  });

  it('is a weighted least-squares fit, and adds centres until it interpolates if the threshold allows', () => {
    check(15, (samples) => {
      const [some, all] = [1, 0].map((threshold) => hybridOf(samples, 1, threshold));
      fc.pre(some.fit(TRIANGLE) && Math.hypot(...residualsOf(some, samples)) > 1e-3);
      all.fit(TRIANGLE);
      expect(misalignment(residualsOf(some, samples), collocation(samples, 1), samples.weights)).toBeLessThan(
        1e-9,
      );
      expect(Math.hypot(...residualsOf(all, samples))).toBeLessThan(1e-6);
    });
  });
});

describe('a local RBF fit', () => {
  const residualsWith = (samples, options) => {
    const local = new RbfFit(samples, { rbf: 'mq', rbfScale: 0.3, rbfSeparation: 10, ...options });
    local.fit(TRIANGLE);
    return residualsOf(local, samples);
  };

  it('interpolates at centres that are as many as the separation allows', () => {
    check(20, (samples) => {
      const residuals = residualsWith(samples, { rbfInterpolate: true });
      const centres = [...residuals.keys()].filter((k) => Math.abs(residuals[k]) < 1e-9);
      for (const k of residuals.keys()) {
        const distances = centres
          .filter((c) => c !== k)
          .map((c) => samples.squaredDistance(k, samples.u[c], samples.v[c]));
        const separation = Math.sqrt(Math.min(...distances)) / 2;
        expect(samples.diameter / separation <= 10).toBe(centres.includes(k));
      }
    });
  });

  it('has smaller weighted squares by least squares than by interpolation', () => {
    check(20, (samples) => {
      const [best, other] = [false, true].map((rbfInterpolate) => residualsWith(samples, { rbfInterpolate }));
      const size = (residuals) => Math.hypot(...residuals.map((r, k) => r * (samples.weights?.[k] ?? 1)));
      expect(size(best)).toBeLessThan(size(other));
      expect(misalignment(best, collocation(samples, 0), samples.weights)).toBeLessThan(1e-9);
    });
  });
});
