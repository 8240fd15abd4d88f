// Adaptive meshes of a survey beside uniform ones of equal error, and the speed of uniform meshes on the CPU.
// Usage: npm run bench -- meshes DATA_FOLDER [SURVEY] [TOLERANCE...]
import { createEngine } from '../../dist/index.js';
import { heightsOn, uniformMeets } from '../../test/mesh/vertical-error.js';
import { maxDifference } from '../../test/support/measures.js';
import { readSurvey } from '../../test/support/surveys.js';
import { queries } from '../../test/triangular/support.js';

const [folder, survey = 'valley', ...given] = process.argv.slice(2);
if (!folder) throw new Error('give the folder that holds surveys/');

const engine = await createEngine({ backend: 'cpu', workers: 0 });
const { spline } = await engine.fitScattered(readSurvey(folder, survey));
const points = queries(spline.domain, 1e6, -1e-6);
const seconds = (start: number): string => `${((performance.now() - start) / 1000).toFixed(2)} s`;

/** The triangles of the first uniform mesh that meets the tolerance, in steps of 20% from `start`. */
function uniformTriangles(tolerance: number, start: number): number {
  let triangles = start;
  while (!uniformMeets(spline, triangles, points, tolerance)) triangles *= 1.2;
  return Math.round(triangles);
}

console.log(`${survey}: ${spline.cells.join(' × ')} cells\n`);
console.log('| Tolerance | Largest error | Triangles | Uniform triangles | Time |');
console.log('| ---: | ---: | ---: | ---: | ---: |');
for (const tolerance of given.length > 0 ? given.map(Number) : [1, 0.1]) {
  const start = performance.now();
  const mesh = await engine.tessellate(spline, { tolerance });
  const time = seconds(start);
  const error = maxDifference(heightsOn(mesh, points), spline.evaluate(points).value);
  const counts = [mesh.triangleCount, uniformTriangles(tolerance, mesh.triangleCount)];
  console.log(
    `| ${[tolerance, error.toPrecision(3), ...counts.map((n) => n.toLocaleString('en')), time].join(' | ')} |`,
  );
}
for (const segments of [1024, 4096]) {
  const start = performance.now();
  await engine.tessellate(spline, { segments });
  console.log(`\n${segments} × ${segments} segments: ${seconds(start)}`);
}
engine.destroy();
