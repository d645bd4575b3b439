import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { AppError } from '../../core/errors.js';

export interface Terminal {
  readLine(prompt: string, isSecret: boolean): Promise<string>;
  close(): void;
}

/** It echoes only while a plain question is open, so a token that is pasted too early does not show either. */
export function openTerminal(): Terminal {
  const { stdin, stderr } = process;
  let echoes = false;
  const output = new Writable({
    write(chunk: Buffer, _encoding, done) {
      if (echoes) stderr.write(chunk);
      done();
    },
  });
  const reader = createInterface({
    input: stdin,
    output: Object.defineProperty(output, 'columns', { get: () => stderr.columns }),
    terminal: true,
    // The up arrow would bring a token back, in plain view.
    historySize: 0,
  });
  // The terminal is in raw mode, where Ctrl+C is a key like any other.
  reader.on('SIGINT', () => {
    reader.close();
    stderr.write('\n');
    process.kill(process.pid, 'SIGINT');
  });
  // At once, and not after an await: a paste may bring a token in the same chunk as the end of this line.
  let hasEchoedEnd = false;
  reader.on('line', () => {
    hasEchoedEnd ||= echoes;
    echoes = false;
  });
  const lines = reader[Symbol.asyncIterator]();
  let isClosed = false;
  reader.on('close', () => (isClosed = true));

  function prompt(text: string, isSecret: boolean): void {
    hasEchoedEnd = false;
    if (isSecret || isClosed) {
      stderr.write(text);
      return;
    }
    // Half a line that was typed unseen may be half a secret.
    if (reader.line) reader.write(null, { ctrl: true, name: 'u' });
    echoes = true;
    reader.setPrompt(text);
    reader.prompt();
  }

  return {
    async readLine(text, isSecret) {
      prompt(text, isSecret);
      const line = await lines.next();
      echoes = false;
      if (!hasEchoedEnd) stderr.write('\n');
      if (line.done) throw new InputEnded('INVALID_PARAMS', 'The input ended. The steps that were finished are saved.');
      return line.value;
    },
    close: () => reader.close(),
  };
}

/** No question can be asked again after this. */
export class InputEnded extends AppError {}
