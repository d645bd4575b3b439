import type { MatchedBy } from '../../core/entities.js';

/** The kinds of evidence that a description gives, strongest first. An assignment of the entry beats them all. */
export const EVIDENCE = [
  'exact rule',
  'reference',
  'title with an id',
  'bare id',
  'task',
  'glob rule',
  'title',
] as const;

export type Evidence = (typeof EVIDENCE)[number];

export const MATCHED_BY: Record<Evidence, Exclude<MatchedBy, 'hand'>> = {
  'exact rule': 'rule',
  reference: 'reference',
  // Toggl's button copies a title such as "Review PR #482", where the number means something else.
  'title with an id': 'title',
  'bare id': 'reference',
  task: 'reference',
  'glob rule': 'rule',
  title: 'title',
};
