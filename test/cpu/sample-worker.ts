import { serve } from '../../src/cpu/serve.js';
import { SAMPLE_TASKS } from './sample-tasks.js';

serve(SAMPLE_TASKS);
