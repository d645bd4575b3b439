import { AppError } from '../../core/errors.js';
import { oneLine } from '../../core/text.js';
import { paint, tell } from '../../surfaces/cli/output.js';
import { InputEnded, type Terminal } from './terminal.js';

interface TextQuestion {
  label: string;
  /** The flag that answers it, and what was given for that. */
  flag: string;
  given: string | undefined;
  /** What Enter stands for. Without it, an answer is needed. */
  fallback?: string | undefined;
  isSecret?: boolean;
}

/** An answer comes from its flag, or else from the terminal, or else is the fallback. */
export interface Questions {
  canAsk: boolean;
  text(question: TextQuestion): Promise<string>;
  confirm(label: string, given: boolean | undefined, fallback: boolean): Promise<boolean>;
  choose<T>(label: string, options: readonly T[], nameOf: (option: T) => string, fallback: T): Promise<T>;
  /** Repeats a step for as long as an answer that was typed fails. */
  untilDone<T>(step: () => Promise<T>): Promise<T>;
  /** The same, but the user may give the step up instead. */
  untilDoneOrSkipped(step: () => Promise<void>): Promise<void>;
}

const complain = (text: string): void => tell(paint('red', text.split('\n').map(oneLine).join('\n'), process.stderr));

export function createQuestions(terminal: Terminal | undefined): Questions {
  let typed = 0;

  async function read<T>(
    prompt: string,
    parse: (line: string) => T | undefined,
    hint: string,
    isSecret = false,
  ): Promise<T> {
    for (;;) {
      const answer = parse((await terminal?.readLine(prompt, isSecret)) ?? '');
      typed++;
      if (answer !== undefined) return answer;
      complain(hint);
    }
  }

  async function confirm(label: string, given: boolean | undefined, fallback: boolean): Promise<boolean> {
    if (given !== undefined || !terminal) return given ?? fallback;
    const answers = new Map(Object.entries({ '': fallback, y: true, yes: true, n: false, no: false }));
    const prompt = `${label} ${fallback ? '[Y/n]' : '[y/N]'} `;
    return read(prompt, (line) => answers.get(line.trim().toLowerCase()), 'Answer y or n.');
  }

  /** Undefined if it failed and another answer may help. A flag would only give the same answer again. */
  async function attempt<T>(step: () => Promise<T>): Promise<{ value: T } | undefined> {
    const before = typed;
    try {
      return { value: await step() };
    } catch (error) {
      if (!(error instanceof AppError) || error instanceof InputEnded || typed === before) throw error;
      complain(error.message);
      return undefined;
    }
  }

  return {
    canAsk: terminal !== undefined,
    confirm,

    async text({ label, flag, given, fallback, isSecret = false }) {
      const parse = (line: string): string | undefined => line.trim() || fallback;
      if (given === undefined && terminal) {
        const note = isSecret
          ? ` (hidden${fallback ? '; Enter keeps the current one' : ''})`
          : fallback && ` [${fallback}]`;
        return read(`${label}${note ?? ''}: `, parse, 'This needs an answer. Ctrl+C stops.', isSecret);
      }
      const answer = parse(given ?? '');
      if (answer !== undefined) return answer;
      throw new AppError('INVALID_PARAMS', `Give a value with ${flag}, or run this in a terminal to be asked for it.`);
    },

    async choose(label, options, nameOf, fallback) {
      if (!terminal) return fallback;
      options.forEach((option, at) => tell(`  ${at + 1}. ${oneLine(nameOf(option))}`));
      return read(
        `${label} [${options.indexOf(fallback) + 1}]: `,
        (line) => (line.trim() === '' ? fallback : options[Number(line) - 1]),
        `Answer with a number from 1 to ${options.length}.`,
      );
    },

    async untilDone(step) {
      for (;;) {
        const outcome = await attempt(step);
        if (outcome) return outcome.value;
      }
    },

    async untilDoneOrSkipped(step) {
      while (!(await attempt(step))) {
        if (!(await confirm('Try again?', undefined, true))) return;
      }
    },
  };
}
