// The surface page. It opens on the sample.
import { openEngines } from '../shared/engines.js';
import { sampleLoader } from './data/loaders.js';
import { Workbench } from './workbench.js';

new Workbench(await openEngines()).load(sampleLoader());
