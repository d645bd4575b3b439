import { formatRange, formatShare } from '../../core/format.js';
import { plural } from '../../core/text.js';
import { nameOfUser } from '../../engine/reports/shapes.js';
import { headlineOf, type Figure } from './headline.js';
import { clip, hours, NAME_LENGTH, NOTE_LENGTH, sectionsOf, type Section } from './sections.js';
import type { Digest } from './shapes.js';

// What the digest says, with no markup. Every format draws this, so they all say the same and each escapes in one place.

export interface Outline {
  title: string;
  /** The days, and whose time it is. */
  subtitle: string;
  /** One line for an inbox or a notification. It holds no user's text. */
  subject: string;
  figures: Figure[];
  caption: string;
  notes: string[];
  sections: Section[];
  dashboard: string | undefined;
}

export interface OutlineOptions {
  /** Empty on our own pages, where links need no host. */
  publicUrl?: string | undefined;
  /** At most this many rows in a list of work. */
  rows?: number;
}

const NOTES = 3;

export function outlineOf(digest: Digest, { publicUrl, rows = 7 }: OutlineOptions = {}): Outline {
  const { start_date: start, end_date: end, period, user, totals, notes } = digest;
  const week = /W0?(\d+)/.exec(period ?? '')?.[1];
  const span = week ? 'week' : period ? 'month' : 'time';
  const days = formatRange({ start, end });
  const title = `Where ${user ? 'your' : 'the'} ${span} went`;
  const matched = formatShare(totals.matched_seconds, totals.duration_seconds);
  const result =
    totals.duration_seconds > 0 ? `${hours(totals.duration_seconds)}, ${matched} matched` : 'no time tracked';
  const query = new URLSearchParams({ start_date: start, end_date: end, ...(user && { user_id: user.id }) });
  return {
    title,
    subtitle: [week && `Week ${week}`, days, user && clip(nameOfUser(user), NAME_LENGTH)].filter(Boolean).join(' · '),
    subject: `${title}, ${days}: ${result}`,
    ...headlineOf(digest, span),
    notes: [
      ...notes.slice(0, NOTES).map((note) => clip(note, NOTE_LENGTH)),
      ...(notes.length > NOTES ? [`And ${plural(notes.length - NOTES, 'more warning')}.`] : []),
    ],
    sections: sectionsOf(digest, rows, publicUrl, query),
    dashboard: publicUrl && `${publicUrl}/?${query.toString()}`,
  };
}
