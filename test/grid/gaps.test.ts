import { it } from 'vitest';
import { interpolateGrid } from '../../src/index.js';
import { expectRefusal } from '../curve/expectations.js';

// Only the first row of the solution is checked, so a fault has to reach it from anywhere.
it.each([NaN, Infinity])('interpolateGrid finds a %d at any node', (gap) => {
  const [x, y] = [
    { start: 0, step: 1, count: 8 },
    { start: 9, step: -1, count: 9 },
  ];
  for (let node = 0; node < 72; node++) {
    const z = new Float64Array(72).with(node, gap);
    expectRefusal(() => interpolateGrid({ x, y, z }), 'not-finite', `z[${node}]`);
    expectRefusal(
      () => interpolateGrid({ x, y, z: z.with(node, 1.7e308).with(node ^ 1, -1.7e308) }),
      'numerical-failure',
      'overflowed',
    );
  }
});
