// The CPU backend in Chrome, on Web Workers.
import { describeJobsOnCpu } from './jobs-behaviour.js';

await describeJobsOnCpu();
