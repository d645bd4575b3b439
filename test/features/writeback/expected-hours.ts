import type { FakeEntity } from '../../fakes/fibery.js';

// What write-back should write, worked out from what people meant. Nothing here parses text or comes from src/.

/** What some words in Toggl hold. */
export interface Wording {
  text: string;
  /** A qualified reference, as `Space/Database` and an id. */
  reference?: { name: string; id: string };
  /** A name that only an alias explains. */
  aliased?: FakeEntity;
  bareId?: string;
  /** The work whose whole title this is. Null is a Todoist task. */
  titleOf?: FakeEntity | null;
}

export interface Tracked {
  day: string;
  seconds: number;
  description: Wording;
  task: Wording | undefined;
}

export interface Rule {
  id: number;
  /** With a `*` at its end, a glob. */
  pattern: string;
  entity: FakeEntity;
}

export interface Workspace {
  entities: FakeEntity[];
  /** Each time that a database took a name, oldest first. */
  namings: { name: string; day: string; entities: FakeEntity[] }[];
  rules: Rule[];
}

export interface Choices {
  bareIds: boolean;
  titles: boolean;
  alias: boolean;
}

/** Undefined where the evidence says nothing, and null where it leads to no entity in Fibery. */
type Meaning = FakeEntity | null | undefined;

function qualified({ reference, aliased }: Wording, day: string, { namings }: Workspace, choices: Choices): Meaning {
  if (aliased) return choices.alias ? aliased : null;
  if (!reference) return undefined;
  const isIt = ({ id }: FakeEntity) => id === reference.id;
  const holders = namings.filter(({ name, entities }) => name === reference.name && entities.some(isIt));
  return (holders.findLast((one) => one.day <= day) ?? holders[0])?.entities.find(isIt) ?? null;
}

function bare({ bareId }: Wording, { entities }: Workspace, choices: Choices): Meaning {
  if (!bareId || !choices.bareIds) return undefined;
  const holders = entities.filter(({ id }) => id === bareId);
  return holders.length === 1 ? holders[0] : null;
}

function meaningOf({ description, task, day }: Tracked, workspace: Workspace, choices: Choices): Meaning {
  const { text, bareId } = description;
  const title = choices.titles ? description.titleOf : undefined;
  const globs = workspace.rules
    .filter(({ pattern }) => pattern.endsWith('*') && text.startsWith(pattern.slice(0, -1)))
    .sort((a, b) => b.pattern.length - a.pattern.length);
  return [
    workspace.rules.find(({ pattern }) => pattern === text)?.entity,
    qualified(description, day, workspace, choices),
    bareId ? title : undefined,
    bare(description, workspace, choices),
    task && qualified(task, day, workspace, choices),
    task && bare(task, workspace, choices),
    globs[0]?.entity,
    title,
  ].find((meaning) => meaning !== undefined);
}

export function expectedHours(entity: FakeEntity, entries: Tracked[], workspace: Workspace, choices: Choices) {
  const own = entries.filter((entry) => meaningOf(entry, workspace, choices) === entity);
  return own.reduce((sum, { seconds }) => sum + seconds, 0) / 3600;
}
