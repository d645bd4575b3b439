import { DIMENSIONS } from '../../../core/dimensions.js';
import type { Duration } from '../../../core/durations.js';
import { foldText } from '../../../core/text.js';
import { nameOfEntity, nameOfUser, type Entity, type User } from '../../../engine/reports/shapes.js';
import type { Summary } from '../../../engine/reports/summary.js';
import { referenceOf } from '../../../surfaces/web/entity-parts.js';
import { wordsFor } from './dimension-words.js';

type Plain = string | number | boolean | null;
type Compared = Duration & Partial<Record<'previous' | 'finished_days', Duration | undefined>>;

/** The data of `get_time_report`, whose rows come in `table` when it was asked to be compact. */
export interface ReportData {
  rows: Compared[];
  table?: { columns: string[]; rows: Plain[][] } | undefined;
  totals: Compared & { entries: number };
  comparison?: Summary['comparison'];
  total_rows: number;
}

/** A row's value in one dimension. */
export interface Label {
  dimension: string;
  /** Tells apart two people or entities of one name. */
  key: string;
  /** Empty where the time has no value, such as no project. */
  name: string;
  reference?: string;
}

export interface Row {
  labels: Label[];
  seconds: number;
  previousSeconds?: number | undefined;
  /** In a period that is still running, what `previousSeconds` may be compared with. */
  finishedSeconds?: number | undefined;
}

type Fields = Record<string, Plain | User | Entity | undefined>;

function labelOf(dimension: string, fields: Fields): Label {
  const value = fields[dimension] ?? '';
  if (typeof value === 'object') {
    return 'key' in value
      ? { dimension, key: value.key, name: nameOfEntity(value), reference: referenceOf(value) }
      : { dimension, key: value.id, name: nameOfUser(value) };
  }
  if (typeof value === 'boolean')
    return { dimension, key: String(value), name: wordsFor(dimension)[value ? 'yes' : 'no'] };
  const [text, title] = [String(value).trim(), fields[`${dimension}_title`]];
  // A report joins the spellings of a project, but names each row by one of its own.
  const key = dimension === 'project' ? foldText(text) : String(value);
  return { dimension, key, name: typeof title === 'string' && title !== '' ? title : text };
}

function labelsOf(fields: Fields): Label[] {
  const dimensions = Object.keys(fields).filter((name) => DIMENSIONS.some((known) => known === name));
  const labels = dimensions.map((dimension) => labelOf(dimension, fields));
  const [project, client] = ['toggl_project', 'client'].map((name) => labels.find((one) => one.dimension === name));
  if (!project || !client) return labels;
  // A Toggl project has one client, so the two are one value.
  const joined = {
    ...project,
    key: JSON.stringify([fields.toggl_project_id, project.key, client.key]),
    name: client.name ? `${project.name || wordsFor('toggl_project').none} (${client.name})` : project.name,
  };
  return labels.flatMap((label) => (label === client ? [] : label === project ? joined : label));
}

/** The rows of either form, in the answer's order. */
export function rowsOf({ rows, table }: Pick<ReportData, 'rows' | 'table'>): Row[] {
  if (!table) {
    return rows.map(({ previous, finished_days: finished, ...row }) => ({
      labels: labelsOf(row),
      seconds: row.duration_seconds,
      previousSeconds: previous?.duration_seconds,
      finishedSeconds: finished?.duration_seconds,
    }));
  }
  return table.rows.map((cells) => {
    const fields = Object.fromEntries(table.columns.map((column, index) => [column, cells[index]]));
    const { seconds, previous_seconds: previous, finished_days_seconds: finished } = fields;
    if (typeof seconds !== 'number') throw new TypeError('A row of the table has no seconds.');
    return {
      labels: labelsOf(fields),
      seconds,
      previousSeconds: typeof previous === 'number' ? previous : undefined,
      finishedSeconds: typeof finished === 'number' ? finished : undefined,
    };
  });
}
