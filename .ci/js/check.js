// Checks every JavaScript file in the repository but those in older.txt, which were written without these checks.

import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = fileURLToPath(new URL('.', import.meta.url));
const root = join(here, '..', '..');
const older = new Set(readFileSync(join(here, 'older.txt'), 'utf8').split('\n'));

/**
 * @param {string} folder from the root, with a slash at its end
 * @returns {string[]}
 */
function scriptsIn(folder) {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = folder + entry.name;
    if (entry.isDirectory()) {
      const isOurs = entry.name !== 'node_modules' && !['.git', 'dist'].includes(path);
      return isOurs ? scriptsIn(`${path}/`) : [];
    }
    return /\.[cm]?js$/.test(path) ? [path] : [];
  });
}

/**
 * @param {string} tool
 * @param {string[]} args
 */
function run(tool, args) {
  const result = spawnSync(join(here, 'node_modules', '.bin', tool), args, { cwd: root, encoding: 'utf8' });
  if (result.error) {
    throw result.error;
  }
  return { passed: result.status === 0, output: result.stdout + result.stderr };
}

/**
 * @param {string[]} files
 * @returns {string[]} the complaints
 */
function lint(files) {
  const { passed, output } = run('eslint', ['--config', join(here, 'eslint.config.js'), '--max-warnings=0', ...files]);
  return passed ? [] : [output];
}

/**
 * The checker also reads the older files that a new one imports. What it says of those is dropped.
 * @param {string[]} files
 * @returns {string[]} the complaints
 */
function checkTypes(files) {
  const project = join(here, 'tsconfig.files.json');
  const checked = [join(here, 'wordpress.d.ts'), ...files.map((file) => join(root, file))];
  writeFileSync(project, JSON.stringify({ extends: './tsconfig.json', files: checked }));
  const { passed, output } = run('tsc', ['--project', project, '--pretty', 'false']);
  if (passed) {
    return [];
  }
  const complaints = output.trim().split(/\n(?=\S)/);
  return complaints.filter((complaint) => complaint === '' || !older.has(complaint.split('(')[0]));
}

const files = scriptsIn('').filter((file) => !older.has(file));
const complaints = [...lint(files), ...checkTypes(files)];
if (complaints.length > 0) {
  console.error(complaints.join('\n'));
  process.exit(1);
}
console.log(`eslint, tsc: ${files.length} files pass`);
