import { existsSync } from 'node:fs';
import type { Config } from '../../core/settings/index.js';
import { oneLine } from '../../core/text.js';
import type { Assembly } from '../../surfaces/cli/assembly.js';
import { paint, tell, tellWarnings } from '../../surfaces/cli/output.js';
import type { App } from '../../surfaces/operations/services.js';
import type { Questions } from './questions.js';
import { saveSettings } from './settings-file.js';

export type Answers = Record<string, string>;

/** What every step of `init` works with. */
export interface Session {
  ask: Questions;
  /** The names that have been saved so far. */
  saved(): string[];
  /** A setting as it is written now. Here the file comes before the environment, so that Enter never replaces a line. */
  current(name: string): string | undefined;
  /** The settings with these answers, of which an empty one unsets. It throws if they are not valid. */
  configWith(answers: Answers): Config;
  withApp<T>(answers: Answers, work: (app: App) => Promise<T>): Promise<T>;
  /** Each step saves as it ends, so that stopping later loses nothing. */
  save(answers: Answers, outcome: string): void;
}

export function createSession(assembly: Assembly, path: string, ask: Questions): Session {
  const saved: Answers = {};
  const envFile = (): string | null => (existsSync(path) ? path : null);
  const inFile = (name: string): string | undefined =>
    assembly.readSettings({ env: {}, envFile: envFile() }).values[name];
  const environment = assembly.readSettings({ envFile: null }).values;
  const warned = new Set<string>();

  function current(name: string): string | undefined {
    const value = inFile(name) ?? environment[name];
    if (environment[name] !== undefined && environment[name] !== value && !warned.has(name)) {
      warned.add(name);
      tellWarnings([`The environment has another ${name}, which wins over ${path} in every other command. Unset it.`]);
    }
    return value;
  }

  function configWith(answers: Answers): Config {
    // Log lines about retries would land in the middle of the questions.
    const overrides = { LOG_LEVEL: environment.LOG_LEVEL ?? 'error', ...saved, ...answers };
    return assembly.loadConfig({ envFile: envFile(), overrides });
  }

  return {
    ask,
    configWith,
    saved: () => Object.keys(saved),
    current,

    async withApp(answers, work) {
      const app = await assembly.createApp(configWith(answers), {});
      try {
        return await work(app);
      } finally {
        await app.close();
      }
    },

    save(answers, outcome) {
      configWith(answers);
      saveSettings(path, answers);
      Object.assign(saved, answers);
      tell(paint('green', oneLine(outcome), process.stderr));
      Object.keys(answers).forEach(current);
    },
  };
}

export function tellHeading(title: string, explanation?: string): void {
  tell(`\n${paint('bold', title, process.stderr)}${explanation ? `\n${explanation}` : ''}`);
}
