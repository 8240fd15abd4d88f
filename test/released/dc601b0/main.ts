import { checkCommand } from './command.js';
import { checkCurves } from './curves.js';
import { checkDevice } from './device.js';
import { checkEngine } from './engine.js';
import { checkFiles } from './files.js';
import { checkScattered } from './scattered.js';
import { checkSurfaces } from './surfaces.js';

checkCurves();
checkSurfaces();
checkScattered();
await checkEngine();
await checkDevice();
await checkFiles();
await checkCommand();
console.log('The released API works.');
