// The CPU time of the search for outliers in one thread: the default's share of a fit, and 'reject' over the default.
// Usage: npm run bench -- outliers-time DATA_FOLDER [SURVEY...]
import { Job } from '../../src/core/job.js';
import { IN_THIS_THREAD } from '../../src/fit/multilevel/backend.js';
import { surveyRuns } from '../../src/fit/multilevel/mesh.js';
import { readRuns } from '../../src/fit/multilevel/runs.js';
import { inspect } from '../../src/fit/outliers/inspect.js';
import { Store } from '../../src/fit/store.js';
import { fitScattered } from '../../src/index.js';
import { spoiled } from '../../test/support/spoil.js';
import { readSurvey, SURVEYS } from '../../test/support/surveys.js';

const [folder, ...names] = process.argv.slice(2);
if (!folder) throw new Error('give the folder that holds surveys/');

/** The least of a few runs, in milliseconds. */
function timeOf(work) {
  const times = [0, 1, 2].map(() => {
    const start = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
  return Math.min(...times);
}

/** What the inspection takes beyond the survey that any fit needs. */
function warningTime(points) {
  const context = { job: new Job(), backend: IN_THIS_THREAD, store: new Store() };
  const read = context.job.runNow(readRuns(context, points));
  const needed = timeOf(() => context.job.runNow(surveyRuns(context, read, {})).sample);
  return timeOf(() => context.job.runNow(inspect(context, read, {}))) - needed;
}

console.log("| Survey | Default fit, ms | The warning adds | 'reject' over the default |");
console.log('| --- | --- | --- | --- |');
for (const name of names.length > 0 ? names : SURVEYS) {
  const survey = readSurvey(folder, name);
  for (const [state, points] of Object.entries({ clean: survey, spoiled: spoiled(survey) })) {
    const [keep, reject] = ['keep', 'reject'].map((outliers) =>
      timeOf(() => fitScattered(points, { outliers })),
    );
    const warning = warningTime(points);
    const added = `${((100 * warning) / (keep - warning)).toFixed(1)}%`;
    console.log(`| ${name}, ${state} | ${keep.toFixed(0)} | ${added} | ${(reject / keep).toFixed(2)} |`);
  }
}
