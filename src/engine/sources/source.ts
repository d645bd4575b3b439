import type { Call } from '../../connectors/client.js';
import type { LimitsView } from '../../connectors/limits.js';
import type { Day, Range } from '../../core/days.js';
import type { Directory, Entry, WholeDays } from '../../core/entries.js';
import type { AppError } from '../../core/errors.js';

/** Where entries come from: Toggl's API, export files or the demo. */
export interface Source {
  kind: 'api' | 'file' | 'demo';
  /** Tells apart sources that may see different things in one database, such as two tokens. */
  id: string;
  directory(call: Call): Promise<Directory>;
  /** Covers the range in order, without gaps. */
  read(range: Range, call: Call): AsyncIterable<WholeDays> | Iterable<WholeDays>;
  /** Where entries that have left their day are now, if they are within about half a year of it. */
  locate?(ids: number[], near: Day, call: Call): Promise<Entry[]>;
  /** Why nothing can be read within the time a caller has. */
  obstacle?(patienceMs: number, background: boolean): AppError | undefined;
  limits?(): LimitsView;
  /** Used when a caller names no range. */
  defaultRange?: Range | undefined;
  /** What a reader of this range should know about the source. */
  warnings?(range: Range): string[];
  /** What a caller should know whose filters need something that the source lacks, such as a column of an export. */
  filterWarnings?(
    range: Range,
    filters: Partial<Record<'billable' | 'client' | 'toggl_project' | 'tag', unknown>>,
  ): string[];
}
