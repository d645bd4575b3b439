import type { TestApp } from '../../support/app.js';

export const FIELD = 'Tracked Hours';
export const ON = {
  HOURBRIDGE_ALLOW_WRITES: 'true',
  HOURBRIDGE_HISTORY_START: '2026-09-01',
  FIBERY_HOURS_FIELD: FIELD,
};

/** Each change as a line, by its key without `fibery:scrum/`. */
export async function writeBack(api: TestApp, input: object = { apply: true }) {
  const { data } = await api.post('writeback', input);
  return Object.fromEntries(
    data.changes.map(({ key, status, hours, reason }: any) => [
      key.split(':scrum/')[1] ?? key,
      `${status} ${hours}${reason ? ` ${reason}` : ''}`,
    ]),
  );
}

export const writes = ({ commands }: { commands: any[] }) =>
  commands.filter(({ command }) => !command.endsWith('/query'));
