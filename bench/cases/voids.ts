// Fits each whole survey with no options, says how far it overshoots, and writes a shaded picture to out/.
// Usage: npm run bench -- voids DATA_FOLDER [SURVEY...]
import { mkdirSync, writeFileSync } from 'node:fs';
import { fitScattered } from '../../src/index.js';
import { toPng } from '../../src/io/index.js';
import { gridOver, overshootOf } from '../../test/support/measures.js';
import { readSurvey, SURVEYS } from '../../test/support/surveys.js';

const [folder, ...names] = process.argv.slice(2);
if (!folder) throw new Error('give the folder that holds surveys/');

mkdirSync('out', { recursive: true });
for (const name of names.length > 0 ? names : SURVEYS) {
  const survey = readSurvey(folder, name);
  const { spline } = fitScattered(survey);
  const grid = gridOver(spline, 1200);
  writeFileSync(`out/${name}.png`, await toPng({ ...grid, z: spline.evaluateGrid(grid).value }));
  console.log(`out/${name}.png: overshoot ${(100 * overshootOf(spline, survey.z, 3000)).toFixed(1)}%`);
}
