import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Test } from 'tap';
import type { WholeDays } from '../../../../src/core/entries.js';
import { createFileSource } from '../../../../src/engine/sources/files/file-source.js';
import { tempFolder } from '../../../support/app.js';

export const fixture = (name: string) => fileURLToPath(new URL(`../../../fixtures/exports/${name}`, import.meta.url));

const USUAL = {
  User: 'Ana',
  Email: 'ana@example.com',
  Description: 'Work',
  'Start date': '2026-10-05',
  'Start time': '09:00:00',
  'End date': '2026-10-05',
  'End time': '10:30:00',
  Duration: '01:30:00',
};
export const NO_END = { 'End date': undefined, 'End time': undefined };

/** An export whose rows differ from the usual one as given. A column set to undefined is left out. */
export function csv(...changes: Record<string, string | undefined>[]) {
  const rows = changes.map((change): Record<string, string | undefined> => ({ ...USUAL, ...change }));
  const columns = Object.keys(rows[0]!).filter((column) => rows[0]![column] !== undefined);
  const cell = (value = '') => (/[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  return [columns, ...rows.map((row) => columns.map((column) => cell(row[column])))].join('\n') + '\n';
}

export const on = (date: string) => ({ 'Start date': date, 'End date': date });

/** Saves the contents as a.csv, b.csv and so on. */
export function save(folder: string, contents: (string | Buffer)[]) {
  return contents.map((content, index) => {
    const path = join(folder, `${'abcdef'[index]}.csv`);
    writeFileSync(path, content);
    return path;
  });
}

export async function readPaths(files: string[], dateFormat?: string) {
  const source = await createFileSource({ files, dateFormat });
  const range = source.defaultRange ?? { start: '2026-10-05', end: '2026-10-05' };
  const entries = [...(source.read(range, {}) as Iterable<WholeDays>)].flatMap((days) => days.entries);
  const seconds = entries.map((entry) => entry.seconds);
  return { source, entries, seconds, days: entries.map(({ day }) => day), warnings: source.warnings!(range) };
}

export function read(t: Test, contents: string | Buffer | (string | Buffer)[], dateFormat?: string) {
  return readPaths(save(tempFolder(t), [contents].flat()), dateFormat);
}
