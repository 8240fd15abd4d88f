import { expect } from 'vitest';
import { readPoints } from '../../src/io/index.js';

/** Whether two sets of columns are equal to the bit. */
export function samePoints(a, b) {
  return ['x', 'y', 'z'].every((axis) => Buffer.from(a[axis].buffer).equals(Buffer.from(b[axis].buffer)));
}

/** Checks that two LAS or LAZ files agree in all that is read: positions, classes, returns and withheld points. */
export async function expectSamePoints(file, expected) {
  for (const options of [{}, { classes: [2, 5, 40], returns: 'first' }, { returns: 'last' }]) {
    const [a, b] = await Promise.all([file, expected].map((each) => readPoints(each, options)));
    expect([a.x.length, a.classCounts]).toEqual([b.x.length, b.classCounts]);
    expect(samePoints(a, b)).toBe(true);
  }
}
