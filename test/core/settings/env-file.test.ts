import iconv from 'iconv-lite';
import { test } from 'tap';
import { parseEnvFile } from '../../../src/core/settings/env-file.js';

const parse = (content: string | Buffer) => parseEnvFile(Buffer.from(content), '.env');

test('the encoding and the line ends make no difference', async (t) => {
  for (const encoding of ['utf-8', 'utf-16le', 'utf-16be']) {
    for (const addBOM of [true, false]) {
      for (const end of ['\n', '\r\n', '\r']) {
        const bytes = iconv.encode(`A=Zoë${end}# note${end}${end}B=2`, encoding, { addBOM });
        t.strictSame(parse(bytes), { A: 'Zoë', B: '2' });
      }
    }
  }
});

test('a value is read as its writer meant it', async (t) => {
  const lines = [
    ['export A=1', '1'],
    ['set A=1', '1'],
    ['$env:A = "1"', '1'],
    ['  A \t=\u00A01  ', '1'],
    ['A=', ''],
    ['A= # none yet', ''],
    ['A=1 # note', '1'],
    ['A=pa#ss==', 'pa#ss=='],
    ['A="a # b" # the "note"', 'a # b'],
    ['A=\'it is "$HOME"\'', 'it is "$HOME"'],
    ['A="say \\"hi\\""', 'say "hi"'],
    ['A=“curled”', 'curled'],
    ['A="C:\\new\\table.db"', 'C:\\new\\table.db'],
    ['A="C:\\data\\"', 'C:\\data\\'],
    ['A=\\\\server\\My Share\\a.db', '\\\\server\\My Share\\a.db'],
    ['A="one\nTWO==\n"', 'one\nTWO==\n'],
    ['A=1\nA=2', '2'],
    ['a=1', '1'],
    ['A=1\na=2', '1'],
  ];
  for (const [line, value] of lines) t.equal(parse(`${line}\nB=next\n`).A, value, JSON.stringify(line));
});

test('a line that cannot be read is named by number, and never shown', async (t) => {
  const bad = [
    'hunter2',
    'TOKEN: hunter2',
    'MY TOKEN=hunter2',
    'TOKEN="hunter2\nPORT="1"',
    'TOKEN="hunter2" more',
    Buffer.from('TOKEN=hunter2\xE9', 'latin1'),
    Buffer.from('TOKEN=hunter2', 'utf16le'),
  ];
  for (const line of bad) {
    const content = Buffer.concat([Buffer.from('# The settings of an invented team\r\nA=1\r\n'), Buffer.from(line)]);
    t.throws(() => parse(content), { code: 'INVALID_PARAMS', message: /^Line 3 of \.env (?!.*hunter)/s });
  }
});

test('a comment may be in any encoding', async (t) => {
  t.strictSame(parse(Buffer.from('# caf\xE9\nA=1 # caf\xE9', 'latin1')), { A: '1' });
});
