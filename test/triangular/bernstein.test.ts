import { describe, expect, it } from 'vitest';
import {
  bernsteinBasis,
  bernsteinCount,
  bernsteinIndex,
  bernsteinJet,
  blossom,
  monomialInBernstein,
  multiIndices,
  raiseDegree,
} from '../../src/core/bezier/bernstein.js';
import { maxDifference } from '../support/measures.js';
import { derivativeAt, ORDERS, randomPolynomial } from './support.js';

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

describe.each([0, 1, 2, 3, 6, 11])('Bernstein polynomials of degree %i', (degree) => {
  const [a, b, c] = [0.45, -0.15, 0.7];
  const terms = randomPolynomial(degree, 1);
  // On this triangle, x is b and y is c.
  const triangle = [
    [0, 0],
    [1, 0],
    [0, 1],
  ];
  const coefficients = terms
    .map(([p, q, factor]) => monomialInBernstein(p, q, degree, triangle).map((value) => factor * value))
    .reduce((sum, term) => sum.map((value, k) => value + term[k]));

  it('have the basis of the multinomial theorem, in the order of their indices', () => {
    const basis = new Float64Array(2 + bernsteinCount(degree));
    bernsteinBasis(degree, a, b, c, basis, 2);
    const expected = multiIndices(degree).map(([i, j, k], index) => {
      expect(bernsteinIndex(j, k)).toBe(index);
      return (factorial(degree) / (factorial(i) * factorial(j) * factorial(k))) * a ** i * b ** j * c ** k;
    });
    expect(maxDifference(basis, [0, 0, ...expected])).toBeLessThan(1e-13);
  });

  it('have the value and derivatives of their monomials, also when raised', () => {
    const expected = Object.values(ORDERS).map((orders) => derivativeAt(terms, b, c, ...orders));
    for (const raised of [degree, degree + 3]) {
      const jet = new Float64Array(6).fill(NaN);
      bernsteinJet(raised, raiseDegree(coefficients, degree, raised), b, c, jet);
      expect(maxDifference(jet, expected)).toBeLessThan(1e-11);
    }
  });

  it('have their coefficients as the blossoms at the vertices', () => {
    const corners = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    const blossoms = multiIndices(degree).map((counts) =>
      blossom(
        coefficients,
        counts.flatMap((count, vertex) => Array(count).fill(corners[vertex])),
      ),
    );
    expect(maxDifference(blossoms, coefficients)).toBe(0);
  });
});
