import { addDays, type Day } from '../../core/days.js';
import { foldText, globMatcher } from '../../core/text.js';
import type { CandidateRow } from '../../store/candidates.js';
import type { LinkRule } from '../../store/link-rules.js';

// People start the timer a little before the task is written down, and log time a little after ticking it off.
export const DAYS_BEFORE_OPENING = 1;
export const DAYS_AFTER_CLOSING = 3;

/** An exact rule beats a glob; among globs the longest wins, then the newest. */
export function ruleMatcher(rules: readonly LinkRule[]): (description: string) => LinkRule | undefined {
  const exact = new Map(rules.filter(({ kind }) => kind === 'exact').map((rule) => [foldText(rule.pattern), rule]));
  const globs = rules
    .filter(({ kind }) => kind === 'glob')
    .sort((a, b) => b.pattern.length - a.pattern.length || b.id - a.id)
    .map((rule) => ({ rule, matches: globMatcher(rule.pattern) }));
  if (rules.length === 0) return () => undefined;
  return (description) => exact.get(foldText(description)) ?? globs.find(({ matches }) => matches(description))?.rule;
}

export function openAround(candidates: readonly CandidateRow[], day: Day): CandidateRow[] {
  return candidates.filter(
    ({ opened_day: opened, closed_day: closed }) =>
      (opened === null || day >= addDays(opened, -DAYS_BEFORE_OPENING)) &&
      (closed === null || day <= addDays(closed, DAYS_AFTER_CLOSING)),
  );
}
