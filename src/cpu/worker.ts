// The entry point of every worker.
import { serve } from './serve.js';
import { TASKS } from './tasks.js';

serve(TASKS);
