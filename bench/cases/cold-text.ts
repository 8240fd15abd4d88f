// From the million lines of the survey `osborne` to a raster: the whole command beside GMT's blockmean and surface,
// in a pipe. GMT is told the region, which we have to find. It needs GNU time and `gmt`.
// Usage: npm run bench -- cold-text DATA_FOLDER [runs = 9]
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { extremes } from '../../test/support/measures.js';
import { parseSurvey } from '../../test/support/survey-text.js';
import { compareProcesses, inScratchFolder, ours } from '../peers/processes.js';

const STEP = 0.002;

const [data, runs = '9'] = process.argv.slice(2);
if (!data) throw new Error('Give the data folder.');
inScratchFolder((folder) => {
  const text = gunzipSync(readFileSync(join(data, 'surveys/osborne.xyz.gz')));
  writeFileSync(join(folder, 'osborne.xyz'), text);
  const { x, y } = parseSurvey(text.toString());
  const region = [x, y]
    .map(extremes)
    .flatMap(([min, max]) => [Math.floor(min / STEP), Math.ceil(max / STEP)]);
  const lattice = `-R${region.map((edge) => (edge * STEP).toFixed(3)).join('/')} -I${STEP}`;
  const command = ['sh', '-ec', `gmt blockmean osborne.xyz ${lattice} | gmt surface ${lattice} -Ggmt.nc`];
  compareProcesses(
    ours(`fit osborne.xyz -r ${STEP} -o ours.tif`),
    { name: 'GMT', command },
    folder,
    Number(runs),
  );
});
