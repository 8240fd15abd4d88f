// Installs the dependencies, or those of a given folder, if any is missing or out of date.
// Plain JavaScript, since tsx is one of them.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const [folder = '.'] = process.argv.slice(2);
const root = new URL(`../${folder}/`, import.meta.url);
const read = (path) => JSON.parse(readFileSync(new URL(path, root), 'utf8'));

const { dependencies, devDependencies } = read('package.json');
const locked = read('package-lock.json').packages;

function isInstalled(name) {
  const manifest = `node_modules/${name}/package.json`;
  return (
    existsSync(new URL(manifest, root)) && read(manifest).version === locked[`node_modules/${name}`]?.version
  );
}

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.log('Installing the dependencies with npm.');
  execSync('npm install --include=dev --ignore-scripts --no-audit --no-fund', {
    cwd: root,
    stdio: 'inherit',
  });
}
