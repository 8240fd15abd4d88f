import type { Interval, TriangularSpline } from 'webgpu-splines';
import { spaced } from '../../shared/numbers.js';
import type { Vector } from '../view/view.js';
import { along } from './camera.js';

const STEPS: number = 1024;

/** Where a ray first meets the spline itself, not its mesh. Everything is in the data's coordinates. */
export function intersect(
  spline: TriangularSpline,
  maxDistance: number | undefined,
  eye: Vector,
  direction: Vector,
): Vector | undefined {
  /** The first of many steps through `span` that takes the ray from above the surface to below it. */
  function crossing(span: Interval | undefined): Interval | undefined {
    if (!span) return undefined;
    const t = spaced(span, STEPS);
    const [x, y, z] = [0, 1, 2].map((axis) => t.map((distance) => eye[axis] + distance * direction[axis]));
    const { value } = spline.evaluate({ x, y }, { outside: 'clamp', maxDistance });
    const after = z.findIndex((height, i) => height <= value[i] && z[i - 1] > value[i - 1]);
    return after < 0 ? undefined : [t[after - 1], t[after]];
  }

  // The last two rounds matter for a ray that falls almost straight down, and so stays long over the domain.
  const found = crossing(crossing(crossing(spanOver(spline, eye, direction))));
  return found && along(eye, direction, found[1]);
}

/** The part of the ray that is over the domain. Directions are a world unit long, so 100 is far enough. */
function spanOver({ domain }: TriangularSpline, eye: Vector, direction: Vector): Interval | undefined {
  const ends = [domain.x, domain.y].map((side, axis) =>
    side.map((edge) => (edge - eye[axis]) / direction[axis]),
  );
  const enter = Math.max(0, ...ends.map((pair) => Math.min(...pair)));
  const leave = Math.min(100, ...ends.map((pair) => Math.max(...pair)));
  return enter < leave ? [enter, leave] : undefined;
}
