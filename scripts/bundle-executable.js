// Node spends about a millisecond on each module, and a command needs some 200 of ours, so the executable gets them joined.
// The separate files stay in dist/: the library is made of them, and worker threads load their queries from them.
import { readFileSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';

const OPTIONS = {
  entryPoints: ['dist/main.js'],
  outdir: 'dist',
  allowOverwrite: true,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
};

const { metafile } = await build({ ...OPTIONS, write: false, metafile: true });
const alwaysLoaded = new Set(['dist/main.js']);
for (const file of alwaysLoaded) {
  for (const { path, kind, external } of metafile.inputs[file].imports) {
    if (kind === 'import-statement' && !external) alwaysLoaded.add(path);
  }
}

function contentsOf(path) {
  const name = relative('dist', path).replaceAll(sep, '/');
  // Paths to assets, migrations and workers are relative to a module's own file. Every chunk lies directly in dist/.
  const text = readFileSync(path, 'utf8').replaceAll('import.meta.url', `new URL('./${name}', import.meta.url).href`);
  // Chunks are cut by who uses a module. With this, what is always loaded has the same users and stays in one.
  return alwaysLoaded.has(`dist/${name}`) ? text : `import ${JSON.stringify(resolve('dist/cli.js'))};\n${text}`;
}

await build({
  ...OPTIONS,
  splitting: true,
  chunkNames: 'main-[hash]',
  plugins: [
    {
      name: 'prepare',
      setup: ({ onLoad }) => onLoad({ filter: /\.js$/ }, ({ path }) => ({ contents: contentsOf(path) })),
    },
  ],
});
