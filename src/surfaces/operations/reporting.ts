import { requireMoney } from '../../core/callers.js';
import type { Freshness } from '../../engine/mirror/freshness.js';
import type { Selected, SelectOptions } from '../../engine/reports/select.js';
import type { SelectionInput } from '../../engine/reports/selection-input.js';
import type { Metadata } from '../../engine/reports/shapes.js';
import type { Context, Download } from './operation.js';
import type { Services } from './services.js';

const CONTENT_TYPES: Record<string, string> = {
  csv: 'text/csv; charset=utf-8',
  html: 'text/html; charset=utf-8',
  md: 'text/markdown; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};

export const contentTypeOf = (format: string): string => CONTENT_TYPES[format] ?? 'application/octet-stream';

/** Every report selects through here, which is what keeps a one-person key to that person on every surface. */
export function select(
  input: SelectionInput,
  { services, caller, wait, isPublished }: Context,
  options: Omit<SelectOptions, 'wait' | 'person'> = {},
): Promise<Selected> {
  if (input.amounts) requireMoney(caller);
  return services.reports.select(input, { ...options, wait, isPublished, person: caller.person });
}

/** For whatever stores a user's own data. */
export function warningsIfNotKept({ db, mirror }: Services): string[] {
  const source = mirror.source.kind === 'file' ? 'an export file' : 'the demo';
  return db.isTemporary
    ? [`This will not be kept: with ${source} as the source, it is gone when hourbridge stops.`]
    : [];
}

export function metadataOf({ source, ...rest }: Freshness, entries: number): Metadata {
  return { source, entries_fetched: entries, ...rest };
}

const doubtOf = ({ complete, stale }: Freshness): string | undefined =>
  !complete ? 'partial' : stale ? 'stale' : undefined;

/** What a file has to say for itself, since it travels without the envelope. */
export function warningOf(freshness: Freshness): string | undefined {
  const doubt = doubtOf(freshness);
  return [doubt && `This data is ${doubt}.`, ...freshness.warnings].filter(Boolean).join(' ') || undefined;
}

export function toDownload(name: string, format: string, body: Download['body'], freshness: Freshness): Download {
  const parts = ['hourbridge', name, freshness.start_date, freshness.end_date, doubtOf(freshness)];
  return {
    fileName: `${parts.filter(Boolean).join('_')}.${format}`,
    contentType: contentTypeOf(format),
    body,
    metadata: freshness,
  };
}
