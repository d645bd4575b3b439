import type { Day } from './days.js';
import type { EntityIdentity } from './entities.js';

export interface Assignee {
  name: string | null;
  email: string | null;
}

/** What Fibery or Todoist says of a piece of work. */
export interface EntityDetails {
  /** In full, and spelled as the service spells it. */
  entity: EntityIdentity;
  /** The id that the service's API wants for writes: Fibery's UUID, or Todoist's task id. */
  remoteId: string;
  /** Its key has meant other entities too, which only a look-up of the key itself tells. */
  hasSharedKey?: boolean;
  title: string;
  url: string;
  state: string | null;
  /** Null where the work has no notion of being finished. */
  done: boolean | null;
  /** The day it was finished, where the service tells. */
  doneDay: Day | null;
  assignees: Assignee[];
  estimateSeconds: number | null;
  parent: EntityIdentity | null;
  project: string | null;
  due: string | null;
  deadline: Day | null;
}

/** An entity, or only a name for one whose database has been deleted. */
export type Meaning = EntityDetails | { entity: EntityIdentity };

/** What a reference meant before a day, when another database had its name. They come oldest first. */
export interface Former {
  meaning: Meaning;
  until: Day;
  /** Fibery does not say when a database was renamed, so only two readings of its schema bound the moment. */
  changedAfter: number;
  changedBy: number;
}

export type Finding =
  | {
      outcome: 'found';
      details: EntityDetails;
      /** What was asked as the type is the project. */
      typeIsProject?: boolean;
      formers?: Former[];
    }
  | { outcome: 'missing'; formers?: Former[] }
  | { outcome: 'ambiguous'; options: EntityIdentity[] }
  /** This one could not be asked, though others could. Its last known details stay. */
  | { outcome: 'failed'; reason: string };

/** Work whose title an entry without a reference may match. A null day leaves that end open. */
export interface Candidate {
  entity: EntityIdentity;
  title: string;
  openedDay: Day | null;
  closedDay: Day | null;
  context?: CandidateContext;
}

/** What else a suggestion goes by. */
export interface CandidateContext {
  parent?: { key: string; title: string | null } | undefined;
  project?: string | undefined;
  assignees?: Assignee[] | undefined;
  /** In a Todoist project that its owner shares with nobody. */
  isPrivate?: boolean | undefined;
}
