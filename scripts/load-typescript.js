// Lets a worker thread run from the TypeScript sources, as in tests. The built package does not use it.
import { register } from 'tsx/esm/api';

register();
