import { posix } from 'node:path';
import { expect, it } from 'vitest';
import { projectFiles, readProjectFile } from '../support/project.js';

/** A folder of src may import itself and folders with a lower number. */
const LAYERS = {
  generated: 0,
  core: 1,
  codegen: 2,
  mesh: 2,
  fit: 3,
  cpu: 4,
  gpu: 4,
  io: 5,
  engine: 5,
  cli: 6,
  three: 6,
  'index.ts': 6,
};

const imports = projectFiles('src', '.ts')
  .filter((path) => !path.startsWith('src/generated/'))
  .flatMap((path) =>
    Array.from(
      readProjectFile(path).matchAll(/(?:^(?:import|export|\}).* from |import\()'([^']+)'/gm),
      ([, name]) => ({
        path,
        target: name.startsWith('.') ? posix.join(posix.dirname(path), name).replace(/\.js$/, '.ts') : name,
      }),
    ),
  );
const layerOf = (path) => path.split('/')[1];

it('imports point down only', () => {
  const inner = imports.filter(({ target }) => target.startsWith('src/'));
  const allowed = ({ path, target }) =>
    layerOf(path) === layerOf(target) || LAYERS[layerOf(target)] < LAYERS[layerOf(path)];
  expect(inner.length).toBeGreaterThan(100);
  expect(inner.filter((each) => !allowed(each))).toEqual([]);
});

it('the core imports no package and nothing of Node', () => {
  expect(
    imports.filter(({ path, target }) => layerOf(path) === 'core' && !target.startsWith('src/')),
  ).toEqual([]);
});

it('no source evaluates text as code, which a content security policy would forbid', () => {
  const evaluates = (path) => /\beval\(|new Function\(/.test(readProjectFile(path));
  expect(projectFiles('src', '.ts').filter(evaluates)).toEqual([]);
});
