// The default fit's hold-out error on real surveys, over the best peer's, and how far it overshoots in voids.
// Usage: npm run bench -- accuracy DATA_FOLDER [SURVEY...]
import { fitScattered } from '../../src/index.js';
import { SPLITS, scoreHoldOut } from '../../test/support/hold-out.js';
import { readSurvey, SURVEYS } from '../../test/support/surveys.js';

const [folder, ...names] = process.argv.slice(2);
if (!folder) throw new Error('give the folder that holds surveys/ and peer-scores.json');

const ratios = [];
console.log('| Survey | Split | Cells | Smoothing | RMS error | Estimated | Over best peer | Overshoot |');
console.log('| --- | --- | --- | --- | --- | --- | --- | --- |');
for (const name of names.length > 0 ? names : SURVEYS) {
  const survey = readSurvey(folder, name);
  for (const split of SPLITS) {
    const { report, error, ratio, overshoot } = scoreHoldOut(folder, name, survey, split, fitScattered);
    ratios.push(ratio);
    const figures = [report.options.smoothing, error, report.estimatedError].map((f) => +f.toPrecision(3));
    const row = [name, split, report.cells.join(' × '), ...figures, ratio.toFixed(3)];
    console.log(`| ${row.join(' | ')} | ${(100 * overshoot).toFixed(1)}% |`);
  }
}
const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
console.log(`\nGeometric mean ${mean.toFixed(3)}, worst ${Math.max(...ratios).toFixed(3)}`);
