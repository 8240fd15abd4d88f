import { expect, it } from 'vitest';
import { fitScattered } from '../../src/index.js';
import { gpuEngine } from '../support/gpu.js';
import { gridOver, maxDifference, range } from '../support/measures.js';
import { loadSurvey } from '../support/page-data.js';

const SURVEYS = ['glacier', 'echosounder', 'gravity', 'riverbank', 'baja', 'sonar', 'valley', 'osborne'];

it.each(SURVEYS)(
  'makes the same choices on both backends for %s, and agrees within 1e-4',
  async (name) => {
    const survey = await loadSurvey(name);
    const onCpu = fitScattered(survey);
    const onGpu = await (await gpuEngine()).fitScattered(survey);
    expect(onGpu.report.options).toEqual(onCpu.report.options);
    const [expected, actual] = [onCpu, onGpu].map(
      ({ spline }) => spline.evaluateGrid(gridOver(spline, 1000)).value,
    );
    expect(maxDifference(actual, expected) / range(survey.z)).toBeLessThan(1e-4);
  },
  120_000,
);
