// Runs in Chrome for its Web Workers.
import { describePool } from './pool-behaviour.js';

describePool();
