// Makes a user's project, with the package installed in it.
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inject } from 'vitest';
import { ROOT, run } from '../support/project.js';

export function pack(folder) {
  const tarball = join(folder, 'package.tgz');
  cpSync(inject('tarball'), tarball);
  return tarball;
}

/** A repository with the files of the working tree, committed or not. */
export async function commit(folder) {
  const repository = join(folder, 'repository');
  const listed = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const path of listed.split('\0').filter((path) => path && existsSync(join(ROOT, path)))) {
    cpSync(join(ROOT, path), join(repository, path));
  }
  await run('git', ['init'], repository);
  await run('git', ['add', '.'], repository);
  await run(
    'git',
    ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-m', 'Test'],
    repository,
  );
  return `git+${pathToFileURL(repository)}`;
}

/** From git, npm first installs the development packages and builds. */
export async function install(app, ...packages) {
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{ "type": "module" }');
  await run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages], app, {}, 550_000);
}
