import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { extremes, overshootOf, rmsDifference } from './measures.js';

export const SPLITS = ['points', 'gaps'];

/** Splits a survey as the peers' scores did: every tenth point, or a tenth of 64 × 64 blocks. */
export function splitSurvey(survey, split) {
  const domain = { x: extremes(survey.x), y: extremes(survey.y) };
  const block = (axis, i) => {
    const [min, max] = domain[axis];
    return Math.min(63, Math.floor((64 * (survey[axis][i] - min)) / (max - min)));
  };
  const isTest = (i) => (split === 'points' ? i % 10 === 9 : (block('x', i) + 3 * block('y', i)) % 10 === 0);
  const part = (wanted) => {
    const [x, y, z] = ['x', 'y', 'z'].map((axis) => survey[axis].filter((_, i) => isTest(i) === wanted));
    return { x, y, z };
  };
  return { domain, training: part(false), test: part(true) };
}

/** Fits the training points with no options but the domain, and scores the result. */
export function scoreHoldOut(folder, name, survey, split, fitScattered) {
  const { domain, training, test } = splitSurvey(survey, split);
  const scores = JSON.parse(readFileSync(join(folder, 'peer-scores.json'), 'utf8'));
  const peers = scores.find((row) => row.survey === name && row.split === split);
  if (peers.test !== test.x.length)
    throw new Error(`${test.x.length} test points, but the peers had ${peers.test}`);
  const { spline, report } = fitScattered(training, { domain });
  const error = rmsDifference(spline.evaluate(test).value, test.z);
  const ratio = error / Math.min(peers.gmt, peers.tin, peers.mba);
  return { report, error, ratio, overshoot: overshootOf(spline, training.z) };
}
