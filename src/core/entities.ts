import { foldName } from './text.js';

export type System = 'fibery' | 'todoist';
export type MatchedBy = 'hand' | 'reference' | 'rule' | 'title';

/** What makes an entity itself. A Fibery reference may leave out the type, or the database too. */
export interface EntityIdentity {
  system: System;
  database: string | null;
  type: string | null;
  id: string;
  /** Set only for a Fibery entity that lives in another workspace than ours. */
  workspace?: string | undefined;
}

export function todoistTask(id: string): EntityIdentity {
  return { system: 'todoist', database: 'Todoist', type: 'Task', id };
}

export function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

const toKeyPart = (name: string | null): string => foldName(name ?? '').replace(/[%/@]/g, encodeURIComponent);

/** `fibery:scrum/task/456`, `fibery:dev/123` with no type, `fibery:123` when bare, or `todoist:6Qx7Hm2RfW9cVp4J`. */
export function entityKey({ system, database, type, id, workspace }: EntityIdentity): string {
  if (system === 'todoist') return `todoist:${id}`;
  const names = type !== null ? [database, type] : database !== null ? [database] : [];
  return `fibery:${workspace ? `${workspace}@` : ''}${[...names.map(toKeyPart), id].join('/')}`;
}

export function parseEntityKey(key: string): EntityIdentity | null {
  const taskId = /^todoist:([A-Za-z0-9]+)$/.exec(key)?.[1];
  if (taskId) return todoistTask(taskId);

  const [, workspace, database, type, id] =
    /^fibery:(?:([^/@]+)@)?(?:([^/@]*)\/)?(?:([^/@]+)\/)?0*([1-9]\d*)$/.exec(key) ?? [];
  if (!id) return null;
  const name = (part?: string): string | null => (part ? percentDecode(part) : null);
  return { system: 'fibery', database: name(database), type: name(type), id, workspace };
}
