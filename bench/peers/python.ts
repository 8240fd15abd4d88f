import { spawnSync } from 'node:child_process';

/** Debian's SciPy belongs to the system's Python, which need not be the first on the path. */
export const PYTHON: string =
  process.env.PYTHON ??
  ['/usr/bin/python3', 'python3'].find((python) => spawnSync(python, ['-c', 'import scipy']).status === 0) ??
  'python3';
