// Adaptive meshes of a survey, beside delatin on a 2049 × 2049 grid and uniform meshes of equal error.
// Usage: npm run bench -- meshes DATA_FOLDER [SURVEY] [TOLERANCE...]
import Delatin from 'delatin';
import { createEngine } from '../../dist/index.js';
import { heightsOn, uniformMeets } from '../../test/mesh/vertical-error.js';
import { maxDifference } from '../../test/support/measures.js';
import { readSurvey } from '../../test/support/surveys.js';
import { queries } from '../../test/triangular/support.js';
import { gridOver, timed } from '../peers/surfaces.js';

const [folder, survey = 'valley', ...given] = process.argv.slice(2);
if (!folder) throw new Error('give the folder that holds surveys/');

const engine = await createEngine({ backend: 'cpu', workers: 0 });
const { spline } = await engine.fitScattered(readSurvey(folder, survey));
const points = queries(spline.domain, 1e6, -1e-6);
const { value: truth } = spline.evaluate(points);

/** The triangles of the first uniform mesh that meets the tolerance, in steps of 20% from `start`. */
function uniformTriangles(tolerance: number, start: number): number {
  let triangles = start;
  while (!uniformMeets(spline, triangles, points, tolerance)) triangles *= 1.2;
  return Math.round(triangles);
}

async function byDelatin(tolerance: number) {
  const grid = gridOver(spline.domain, 2049);
  const tin = new Delatin((await engine.evaluateGrid(spline, grid)).value, 2049, 2049);
  tin.run(tolerance);
  const positions = Array.from({ length: tin.coords.length / 2 }, (_, n) => {
    const [i, j] = [tin.coords[2 * n], tin.coords[2 * n + 1]];
    return [i * grid.x.step, j * grid.y.step, tin.heightAt(i, j)];
  });
  return { origin: [grid.x.start, grid.y.start, 0], positions, indices: tin.triangles };
}

console.log(
  `${survey}: ${spline.cells.join(' × ')} cells; errors are the largest at a million random points`,
);
for (const tolerance of given.length > 0 ? given.map(Number) : [1, 0.1]) {
  const [ours, ourTime] = await timed(() => engine.tessellate(spline, { tolerance }));
  const [theirs, theirTime] = await timed(() => byDelatin(tolerance));
  const rowOf = (mesh, time) => ({
    error: Number(maxDifference(heightsOn(mesh, points), truth).toPrecision(3)),
    triangles: mesh.indices.length / 3,
    ...time,
  });
  console.table({
    [`tolerance: ${tolerance}`]: rowOf(ours, ourTime),
    'evaluateGrid and delatin': rowOf({ ...theirs, positions: theirs.positions.flat() }, theirTime),
    'a uniform mesh': { triangles: uniformTriangles(tolerance, ours.triangleCount) },
  });
}
engine.destroy();
