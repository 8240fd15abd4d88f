import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { checkReport, EVERY_OPTION } from './scattered.js';
import { awkwardText, lasFile, near, startOf } from './support.js';

const manifest = createRequire(import.meta.url).resolve('webgpu-splines/package.json');
const { bin, version } = JSON.parse(readFileSync(manifest, 'utf8'));

const TEXT = '--delimiter semicolon --decimal comma --skip-lines 1';
const SHARED = '--cells 2x3 --bounds 0,0,1,1 --smoothness 2 --supersmooth';
const DISKS = '--averaged --min-points 30 --max-points 40';
const DEGREES = '--degree 2 --min-singular-value 0.01';
const RADIAL = '--rbf imq --rbf-scale 2';
/** The flags for each of `EVERY_OPTION`. */
const EVERY_FLAG = [
  '--method multilevel --smoothing 0.5',
  `--method polynomial ${DISKS} ${DEGREES}`,
  `--method hybrid ${DISKS} ${DEGREES} ${RADIAL} --hybrid-min-singular-value 1e-6`,
  `--method rbf ${DISKS} ${RADIAL} --rbf-separation 20 --rbf-interpolate --no-rbf-interpolate`,
];
const SIGNATURES = {
  tif: /^(II|MM)/,
  asc: /^ncols/i,
  xyz: /^[\d-]/,
  png: /^\x89PNG/,
  glb: /^glTF/,
  spline: /^\x89SPLINE/,
};

function checkIn(cwd: string): void {
  const run = (line: string, input = '', status = 0): string => {
    const program = join(dirname(manifest), bin['webgpu-splines']);
    const result = spawnSync(process.execPath, [program, ...line.split(' ')], {
      cwd,
      input,
      encoding: 'utf8',
    });
    assert.equal(result.status, status, `${line}\n${result.stderr}`);
    return result.stdout;
  };
  const numbers = (text: string): number[] => text.trim().split(/\s+/).map(Number);
  writeFileSync(join(cwd, 'points.las'), lasFile());

  const outputs = Object.keys(SIGNATURES).map((extension) => `dem.${extension}`);
  const first =
    'fit *.las --class 2,9 -r 0.125 --max-distance 1 --tolerance 0.1 --crs EPSG:2154+5720 --backend cpu';
  const summary = JSON.parse(run(`${first} --workers 0 --json -o ${outputs.join(' --output ')}`));
  checkReport(summary, {});
  assert.deepEqual([summary.outputs, summary.inputs[0].format, summary.skipped], [outputs, 'las', 0]);
  assert.deepEqual([summary.crs.epsg, summary.crs.verticalEpsg, summary.grid.x.step], [2154, 5720, 0.125]);
  assert.ok(summary.seconds > 0 && summary.grid.y.count > 0);
  for (const [extension, signature] of Object.entries(SIGNATURES)) {
    assert.match(startOf(readFileSync(join(cwd, `dem.${extension}`)), 8), signature);
  }

  for (const [i, flags] of EVERY_FLAG.entries()) {
    const reading = `${TEXT} --columns e,n,h --nodata -77`;
    const line = `fit - ${reading} ${SHARED} ${flags} --resolution 0.25 --backend cpu --json -o dem.asc -o dem.spline`;
    checkReport(JSON.parse(run(line, awkwardText())), EVERY_OPTION[i]);
  }

  const evaluate = `eval dem.spline - ${TEXT} --columns 2,1 --outside clamp --max-distance 5 --backend auto --workers 0`;
  near(numbers(run(evaluate, 'skip me\n0,5;0,25\n1;2\n')), [0.25, 0.5, 7, 2, 1, 10], 0.1);
  near(
    numbers(run('eval dem.spline points.las --class 5 --outside throw --backend gpu')).slice(-3),
    [0.5, 0.5, 7.5],
    0.1,
  );
  assert.equal(run('--version').trim(), version);
  assert.equal(run('-V').trim(), version);
  assert.match(run('fit --help'), /--output/);
  assert.match(run('eval -h'), /--outside/);
  run('eval missing.spline - --outside extrapolate', '', 1);
  run('eval dem.spline - --outside nan --no-such-flag', '', 2);
}

export async function checkCommand(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'released-'));
  try {
    checkIn(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
