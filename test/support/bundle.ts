import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** So that each module still finds the files beside it. */
const keepAddresses = {
  name: 'keep addresses',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.m?js$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path))),
    })),
};

/** A copy of the built command that starts in a fraction of the time, since it has not hundreds of modules to find. */
export async function bundleCommand(folder) {
  await build({
    entryPoints: [MAIN],
    outdir: folder,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    plugins: [keepAddresses],
    // For the dependencies that are CommonJS.
    banner: { js: `const require = process.getBuiltinModule('module').createRequire(${JSON.stringify(MAIN)});` },
    logLevel: 'error',
  });
  return join(folder, 'main.mjs');
}
