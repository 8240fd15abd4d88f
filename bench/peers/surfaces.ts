// What the cases that set meshes and contours beside packages for grids have in common.
import type { Domain, UniformAxis } from '../../dist/index.js';

/** `count` × `count` nodes, from edge to edge. */
export function gridOver({ x, y }: Domain, count: number): Record<'x' | 'y', UniformAxis> {
  const axis = ([min, max]: readonly number[]): UniformAxis => ({
    start: min,
    step: (max - min) / (count - 1),
    count,
  });
  return { x: axis(x), y: axis(y) };
}

/** The result of `work`, and the least time of three runs, by the clock and in CPU time. */
export async function timed<Result>(
  work: () => Promise<Result>,
): Promise<[Result, { seconds: number; cpuSeconds: number }]> {
  let [seconds, cpuSeconds] = [Infinity, Infinity];
  for (let run = 1; ; run++) {
    const [start, used] = [performance.now(), process.cpuUsage()];
    const result = await work();
    const { user, system } = process.cpuUsage(used);
    seconds = Math.min(seconds, Math.round((performance.now() - start) / 10) / 100);
    cpuSeconds = Math.min(cpuSeconds, Math.round((user + system) / 1e4) / 100);
    if (run === 3) return [result, { seconds, cpuSeconds }];
  }
}
