import { expect, it } from 'vitest';
import { fitScattered } from '../../src/index.js';
import { SPLITS, scoreHoldOut } from '../support/hold-out.js';
import { readSurvey, SURVEYS } from '../support/surveys.js';

const data = process.env.SPLINES_DATA;

it('with no options, matches the best tuned peer on the surveys, and stays in range in their voids', () => {
  const scores = SURVEYS.flatMap((name) => {
    const survey = readSurvey(data, name);
    return SPLITS.map((split) => ({ name, split, ...scoreHoldOut(data, name, survey, split, fitScattered) }));
  });
  for (const { name, split, ratio, overshoot } of scores) {
    expect(ratio, `${name}, ${split}`).toBeLessThanOrEqual(1.3);
    expect(overshoot, `${name}, ${split}`).toBeLessThanOrEqual(0.15);
  }
  expect(scores.reduce((product, { ratio }) => product * ratio, 1)).toBeLessThanOrEqual(1);
});
