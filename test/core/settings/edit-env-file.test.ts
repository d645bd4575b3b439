import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { test } from 'tap';
import { editEnvFile } from '../../../src/core/settings/edit-env-file.js';
import { parseEnvFile } from '../../../src/core/settings/env-file.js';

const edit = (text: string, changes: Record<string, string>) => String(editEnvFile(Buffer.from(text), changes, '.env'));

test('only the value changes, and a new line follows the style of the others', async (t) => {
  const files = [
    ['', 'A=new\n'],
    ['B=1', 'B=1\nA=new\n'],
    ['A=\nB=1\n', 'A=new\nB=1\n'],
    ['A= # none yet\n', 'A=new # none yet\n'],
    ['  A = old  # see #2\nB=1', '  A = new  # see #2\nB=1'],
    ['A="o # ld" # note\n', 'A="new" # note\n'],
    ['A="one\ntwo"\nB=1\n', 'A="new"\nB=1\n'],
    ['A=first\nA=last\n', 'A=first\nA=new\n'],
    ['a=old\n', 'a=new\n'],
    ['A=“new”\n', 'A=“new”\n'],
    ['export B=1\n', 'export B=1\nexport A=new\n'],
    ['$env:B = "1"\r\n', '$env:B = "1"\r\n$env:A=\'new\'\r\n'],
    ['# A=example\n# B=example\n', '# A=example\nA=new\n# B=example\n'],
    ['B="x\n# A=inside\n"\n', 'B="x\n# A=inside\n"\nA=new\n'],
  ];
  for (const [before, after] of files) t.equal(edit(before!, { A: 'new' }), after, JSON.stringify(before));
});

test('the encoding and the line ends stay, and so does a comment in a Windows code page', async (t) => {
  for (const encoding of ['utf-8', 'utf-16le', 'utf-16be']) {
    for (const addBOM of [true, false]) {
      for (const end of ['\n', '\r\n', '\r']) {
        const file = (...lines: string[]) => iconv.encode(lines.join(end) + end, encoding, { addBOM });
        const edited = editEnvFile(file('A=old # Zoë', 'B=2'), { A: 'é', C: 'Łódź' }, '.env');
        t.same(edited, file('A=é # Zoë', 'B=2', 'C=Łódź'));
      }
    }
  }
  const legacy = (value: string) => iconv.encode(`# Büro\nA=${value} # Zoë\n`, 'windows-1252');
  t.same(editEnvFile(legacy('old'), { A: 'new' }, '.env'), legacy('new'));
});

test('a copy of .env.example gains only the lines that are set', async (t) => {
  const example = readFileSync(new URL('../../../.env.example', import.meta.url), 'utf8');
  t.equal(
    edit(example, { TOGGL_API_TOKEN: 'abc', TOGGL_WORKSPACE_ID: '77' }),
    example.replace('\nTOGGL_API_TOKEN=', '$&abc').replace(/# TOGGL_WORKSPACE_ID=.*\n/, '$&TOGGL_WORKSPACE_ID=77\n'),
  );
});

test('any value reads back as it was given, or is refused without being shown', async (t) => {
  const text = fc.string({ unit: fc.constantFrom(...Array.from('ab #=\\$"\'`“é')), minLength: 1, maxLength: 8 });
  const files = fc.constantFrom('B=1', 'A="x" # y\nB=1', 'export A=x\nexport B=1\n');
  const readsBack = fc.property(text, files, (value, file) => {
    // With every kind of quote in it, there may be none left to put round it.
    fc.pre(!/^(?=.*")(?=.*')(?=.*`)/.test(value));
    const { A, B } = parseEnvFile(Buffer.from(edit(file, { A: value })), '.env');
    return A === value && B === '1';
  });
  t.doesNotThrow(() => fc.assert(readsBack, { numRuns: 1000 }));
  t.throws(() => edit('', { A: 'secret\nB=2' }), { message: /^A cannot be saved(?!.*secret)/ });
  t.throws(() => edit('what is this\n', { A: '1' }), { message: /^Line 1 of \.env is not a setting/ });
});
