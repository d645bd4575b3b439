// Bundles the script of the page that assistants show, which may load nothing from outside.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { build } from 'esbuild';

const ENTRY = 'src/features/chat-charts/view/main.tsx';
const OUTPUT = 'dist/chart-view.js';

// Any feature can be removed with its folder.
if (!existsSync(ENTRY)) process.exit(0);

/** src/core is shared with the server. What needs Node there is unused here, and so is dropped. */
const dropNodeModules = {
  name: 'drop-node-modules',
  setup: ({ onResolve }) => onResolve({ filter: /^node:/ }, () => ({ external: true, sideEffects: false })),
};

/** `import { z }` keeps the whole of zod, with its messages in every language. A namespace keeps what is used. */
const trimZod = {
  name: 'trim-zod',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace("import { z } from 'zod'", "import * as z from 'zod'"),
      loader: 'ts',
    })),
};

const { metafile } = await build({
  entryPoints: [ENTRY],
  outfile: OUTPUT,
  bundle: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  metafile: true,
  plugins: [dropNodeModules, trimZod],
});

const { imports, inputs } = metafile.outputs[OUTPUT];
if (imports.length > 0) throw new Error(`A browser cannot load ${imports.map(({ path }) => path).join(', ')}.`);

// The bundle is published, and the licences of its packages ask to go with it.
const folders = new Set(Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
const notices = [...folders].sort().map((folder) => {
  const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name}\n\n${file ? readFileSync(join(folder, file), 'utf8') : license}`;
});
writeFileSync('dist/chart-view.licenses.txt', notices.join('\n\n'));
