// Contours of a survey, with their largest error at the middle of a segment, beside d3-contour on a 2000 × 2000 grid.
// Usage: npm run bench -- contours DATA_FOLDER [SURVEY] [INTERVAL]
import { contours } from 'd3-contour';
import { createEngine } from '../../dist/index.js';
import { missOf, pointsAlong, segmentsOf } from '../../test/mesh/contour-checks.js';
import { readSurvey } from '../../test/support/surveys.js';
import { gridOver, timed } from '../peers/surfaces.js';

const [folder, survey = 'valley', interval = '1'] = process.argv.slice(2);
if (!folder) throw new Error('give the folder that holds surveys/');

const engine = await createEngine({ backend: 'cpu', workers: 0 });
const { spline } = await engine.fitScattered(readSurvey(folder, survey));
const tolerance = Number(interval) / 50;
const rowOf = (lines, time) => {
  const segments = segmentsOf(lines);
  const error = missOf(segments, spline.evaluate(pointsAlong(segments, 0.5)).value);
  return {
    lines: lines.features.length,
    segments: segments.length,
    error: Number(error.toPrecision(3)),
    ...time,
  };
};

const [ours, ourTime] = await timed(() => engine.contours(spline, { interval: Number(interval), tolerance }));
const thresholds = [...new Set(ours.features.map(({ properties }) => properties.level))];
const grid = gridOver(spline.domain, 2000);
const [rings, theirTime] = await timed(async () => {
  const { value } = await engine.evaluateGrid(spline, grid);
  return contours().size([2000, 2000]).thresholds(thresholds)(value);
});
const theirs = { lines: rings.flatMap(({ coordinates }) => coordinates.flat()).length, ...theirTime };

const row = rowOf(ours, ourTime);
console.log(`${survey}: ${thresholds.length} levels, tolerance ${tolerance}`);
console.table({ 'engine.contours': row, 'evaluateGrid and d3-contour': theirs });
process.exitCode = row.error <= tolerance && row.seconds <= theirs.seconds ? 0 : 1;
engine.destroy();
