import type { Outline, ReadEntity } from '../../../connectors/fibery/entity-readings.js';
import { entityUrl, identityIn } from '../../../connectors/fibery/names.js';
import type { FiberyDatabase } from '../../../connectors/fibery/schema.js';
import { HOUR, SECOND } from '../../../core/clock.js';
import { dayInZone, isDay, type Day } from '../../../core/days.js';
import { entityKey } from '../../../core/entities.js';
import type { Candidate, EntityDetails } from '../../../core/planning.js';

function dayOf(date: string | null, timeZone: string): Day | null {
  return date === null || isDay(date) ? date : dayInZone(Date.parse(date), timeZone);
}

/** Fibery does not record when work was finished. Finishing it is a change, so it was no later than the last one. */
function doneDayOf({ done, doneDate, modified }: Outline, timeZone: string): Day | null {
  return done ? dayOf(doneDate ?? modified, timeZone) : null;
}

export function toCandidate(
  database: FiberyDatabase,
  outline: Outline & Partial<ReadEntity>,
  timeZone: string,
): Candidate {
  const { parent, assignees } = outline;
  return {
    entity: identityIn(database, outline.publicId),
    title: outline.title,
    openedDay: dayOf(outline.created, timeZone),
    closedDay: doneDayOf(outline, timeZone),
    context: {
      parent: parent
        ? { key: entityKey(identityIn(parent.database, parent.publicId)), title: parent.title }
        : undefined,
      assignees,
    },
  };
}

export function toDetails(
  database: FiberyDatabase,
  entity: ReadEntity,
  { origin, timeZone }: { origin: string; timeZone: string },
): EntityDetails {
  const { uuid, publicId, title, state, done, assignees, estimate, parent } = entity;
  return {
    entity: identityIn(database, publicId),
    remoteId: uuid,
    title,
    url: entityUrl(origin, database, publicId),
    state,
    done,
    doneDay: doneDayOf(entity, timeZone),
    assignees,
    estimateSeconds: estimate === null || estimate < 0 ? null : estimate * (HOUR / SECOND),
    parent: parent && identityIn(parent.database, parent.publicId),
    project: null,
    due: null,
    deadline: null,
  };
}
