// The hold-out errors of GMT and of a TIN on the surveys, as in the data folder's peer-scores.json.
// Usage: npm run bench -- peer-scores DATA_FOLDER [SURVEY...]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SPLITS, splitSurvey } from '../../test/support/hold-out.js';
import { readSurvey, SURVEYS } from '../../test/support/surveys.js';
import { writeColumn } from '../peers/columns.js';
import { PYTHON } from '../peers/python.js';

type Scores = Record<string, string | number>;

const [data, ...names] = process.argv.slice(2);
if (!data) throw new Error('give the folder that holds surveys/');

function scoresOf(survey: string, split: string): Scores {
  const { domain, training, test } = splitSurvey(readSurvey(data, survey), split);
  const folder = mkdtempSync(join(tmpdir(), 'webgpu-splines-bench-'));
  try {
    writeColumn(folder, 'domain', Float64Array.of(...domain.x, ...domain.y));
    for (const axis of ['x', 'y', 'z'] as const) {
      writeColumn(folder, `training-${axis}`, training[axis]);
      writeColumn(folder, `test-${axis}`, test[axis]);
    }
    const program = fileURLToPath(new URL('../peers/hold_out.py', import.meta.url));
    const printed = execFileSync(PYTHON, ['-B', program], { cwd: folder, encoding: 'utf8' });
    return { survey, split, test: test.x.length, ...JSON.parse(printed) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const path = join(data, 'peer-scores.json');
const recorded: Scores[] = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : [];
const rows: Scores[] = [];
console.log('| Survey | Split | GMT | Recorded | TIN | Recorded |\n| --- | --- | --- | --- | --- | --- |');
for (const survey of names.length > 0 ? names : SURVEYS) {
  for (const split of SPLITS) {
    const before = recorded.find((row) => row.survey === survey && row.split === split);
    const now = scoresOf(survey, split);
    rows.push({ ...before, ...now });
    console.log(`| ${[survey, split, now.gmt, before?.gmt, now.tin, before?.tin].join(' | ')} |`);
  }
}
mkdirSync('out', { recursive: true });
writeFileSync('out/peer-scores.json', `${JSON.stringify(rows, null, 2)}\n`);
console.log('\nWrote out/peer-scores.json.');
