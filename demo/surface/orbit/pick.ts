import type { Vector } from '../view/view.js';
import type { Ray } from './camera.js';
import { along } from './world.js';

const STEPS: number = 1024;

/** Where a ray first goes from above the ground to below it. `reach` is half the ground's width and depth. */
export function intersect(
  { start, direction }: Ray,
  reach: Vector,
  heightAt: (point: Vector) => number,
): Vector | undefined {
  const ends = [0, 1].map((axis) =>
    [-1, 1].map((side) => (side * reach[axis] - start[axis]) / (direction[axis] || 1e-30)),
  );
  const enter = Math.max(1e-7, ...ends.map((pair) => Math.min(...pair)));
  const leave = Math.min(100, ...ends.map((pair) => Math.max(...pair)));
  const clearance = (distance: number): number => {
    const point = along(start, direction, distance);
    return point[2] - heightAt(point);
  };
  // Steps grow with the distance, as pixels do.
  const growth = (leave / enter) ** (1 / STEPS);
  for (let near = enter, before = NaN; growth > 1 && near < leave; near *= growth) {
    const after = clearance(near * growth);
    if (before > 0 && after <= 0) return along(start, direction, bisect(near, near * growth, clearance));
    before = after;
  }
  return undefined;
}

function bisect(above: number, below: number, clearance: (distance: number) => number): number {
  const middle = (above + below) / 2;
  if (below - above < 1e-12 * below) return below;
  return clearance(middle) <= 0 ? bisect(above, middle, clearance) : bisect(middle, below, clearance);
}
