import { toAppError } from './errors.js';

/** One line of `hourbridge doctor`. Unless all is well, `message` says how to fix it. */
export interface Check {
  name: string;
  status: 'ok' | 'warning' | 'failed' | 'skipped';
  message: string;
  /** A line to paste into the settings. */
  proposal?: string;
}

type Verdict = Omit<Check, 'name'> | string;

/** Runs a check. A string means that all is well, and whatever it throws is its failure. */
export async function attempt(name: string, check: () => Promise<Verdict> | Verdict): Promise<Check> {
  try {
    const result = await check();
    return typeof result === 'string' ? { name, status: 'ok', message: result } : { name, ...result };
  } catch (error) {
    return { name, status: 'failed', message: toAppError(error).message };
  }
}
