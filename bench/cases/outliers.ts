// What blunders cost on real surveys, kept and rejected: hold-out error over the clean default fit's.
// Usage: npm run bench -- outliers DATA_FOLDER [SURVEY...]
import { fitScattered } from '../../src/index.js';
import { geometricMean, scoreOutliers } from '../../test/support/outlier-scores.js';
import { readSurvey, SURVEYS } from '../../test/support/surveys.js';

const [folder, ...names] = process.argv.slice(2);
if (!folder) throw new Error('give the folder that holds surveys/');

const rows = [];
console.log(
  '| Survey | Spoiled, kept | Suspects | Spoiled, rejected | Clean, rejected | Clean points lost |',
);
console.log('| --- | --- | --- | --- | --- | --- |');
for (const name of names.length > 0 ? names : SURVEYS) {
  const row = scoreOutliers(readSurvey(folder, name), fitScattered);
  const { kept, rejected, clean, suspects, blunders, lost } = row;
  const cells = [kept.toFixed(2), `${suspects} of ${blunders}`, rejected.toFixed(3), clean.toFixed(3)];
  console.log(`| ${name} | ${cells.join(' | ')} | ${(100 * lost).toFixed(3)}% |`);
  rows.push(row);
}
for (const column of ['rejected', 'clean']) {
  const ratios = rows.map((row) => row[column]);
  console.log(
    `${column}: geometric mean ${geometricMean(ratios).toFixed(3)}, worst ${Math.max(...ratios).toFixed(3)}`,
  );
}
