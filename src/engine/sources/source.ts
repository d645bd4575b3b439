import type { Call } from '../../connectors/client.js';
import type { LimitsView } from '../../connectors/limits.js';
import type { NameKind, Names } from '../../connectors/toggl/names.js';
import type { ChangePage, DailyTotals } from '../../connectors/toggl/probes.js';
import type { Day, Range } from '../../core/days.js';
import type { Directory, Entry, WholeDays } from '../../core/entries.js';
import type { AppError } from '../../core/errors.js';

/** What only Toggl itself can be asked. Each call costs a request. */
export interface Probes {
  /** Throws `UnusableProbe` for a reply that is out of order. */
  latestChanges(window: Range, call: Call): AsyncIterable<ChangePage>;
  /** Throws `UnusableProbe` for a reply of the wrong shape. */
  dailyTotals(window: Range, call: Call): Promise<DailyTotals>;
  firstDay(window: Range, call: Call): Promise<Day | undefined>;
  /** With `since`, in Unix seconds, only those that have changed or been deleted since. */
  names(kind: NameKind, call: Call, since?: number): Promise<Names>;
  /** How far back the plan shows entries. Null when it has no limit. */
  retentionDays(call: Call): Promise<number | null>;
}

/** Where entries come from: Toggl's API, export files or the demo. */
export interface Source {
  kind: 'api' | 'file' | 'demo';
  /** Tells apart sources that may see different things in one database, such as two tokens. */
  id: string;
  directory(call: Call): Promise<Directory>;
  /** Covers the range in order, without gaps. `onShift` means that the days handed over so far may be short. */
  read(range: Range, call: Call, onShift?: () => void): AsyncIterable<WholeDays> | Iterable<WholeDays>;
  /** Those of these entries that are within a window of at most a year. */
  locate?(ids: number[], window: Range, call: Call): Promise<Entry[]>;
  /** Why nothing can be read within the time a caller has. */
  obstacle?(patienceMs: number, background: boolean, spare?: number): AppError | undefined;
  limits?(): LimitsView;
  close?(): void;
  probes?: Probes;
  /** How many entries one request brings. */
  pageSize?(): number;
  /** Every day that can have entries, for a source that knows it without asking. */
  span?(): Range | undefined;
  /** Stretches within the span of which the source knows nothing. */
  gaps?: Range[] | undefined;
  /** Used when a caller names no range. */
  defaultRange?: Range | undefined;
  /** What a reader of this range should know about the source. */
  warnings?(range: Range): string[];
  /** What a caller should know whose filters need something that the source lacks, such as a column of an export. */
  filterWarnings?(
    range: Range,
    filters: Partial<
      Record<'billable' | 'toggl_task' | `${'' | 'exclude_'}${'client' | 'toggl_project' | 'tag'}`, unknown>
    >,
  ): string[];
}
