import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { stripVTControlCharacters } from 'node:util';
import type { Test } from 'tap';
import type { Env } from './app.js';
import { isolated, MAIN, until } from './executable.js';

/** The pseudo-terminal comes from util-linux's `script`, which every Debian has. Other systems' take other flags. */
export const NEEDS_TERMINAL = { skip: process.platform !== 'linux' && "needs util-linux's script" };

const quoted = (word: string) => `'${word.replaceAll("'", "'\\''")}'`;

/** Starts the built executable in a real pseudo-terminal, which echoes what is typed unless it is told not to. */
export function launchInTerminal(t: Test, args: string[], env: Env, cwd: string) {
  const command = `stty cols 120 rows 40 echo; exec ${[process.execPath, '--', MAIN, ...args].map(quoted).join(' ')}`;
  const child = spawn('script', ['--quiet', '--return', '--command', command, '/dev/null'], {
    ...isolated(t, { TERM: 'xterm', ...env }),
    cwd,
  });
  let output = '';
  let answered = 0;
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  const screen = () => stripVTControlCharacters(output).replaceAll('\r', '');
  const ended = once(child, 'close').then(([code]) => ({ code: code as number | null, screen: screen() }));
  t.teardown(async () => {
    child.kill('SIGKILL');
    await ended;
  });

  /** Waits until the last line is a new question with this text in it, and presses the keys. */
  async function press(question: string, keys: string) {
    await until(() => {
      if (child.exitCode !== null) throw new Error(`It ended before asking "${question}":\n${screen()}`);
      return screen().slice(answered).split('\n').at(-1)!.includes(question);
    }, `the question "${question}"`).catch((error: unknown) => {
      throw new Error(`The screen shows:\n${screen()}`, { cause: error });
    });
    answered = screen().length;
    child.stdin.write(keys);
  }

  return {
    press,
    ended,
    async answer(...dialogue: [question: string, line: string][]) {
      for (const [question, line] of dialogue) await press(question, `${line}\r`);
    },
  };
}
