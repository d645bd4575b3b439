import type { Call } from '../../connectors/client.js';
import type { Check } from '../../core/checks.js';
import type { EntityIdentity, System } from '../../core/entities.js';
import { AppError } from '../../core/errors.js';
import type { Candidate, Finding } from '../../core/planning.js';

export interface SameIds {
  found: { entity: EntityIdentity; title: string }[];
  /** The databases that failed to answer, as `Space/Database`. */
  unread: { name: string; reason: string }[];
}

/** A place where work is planned. The catalog decides when to ask, shares the asking, and stores the answers. */
export interface Planner {
  system: System;
  name: string;
  /** The settings that shape the answers. When it changes, what was stored is read again. */
  signature: string;
  /** One finding for each entity, in the same order. An entity may be a short reference or an old id. */
  lookUp(entities: EntityIdentity[], call: Call): Promise<Finding[]>;
  /** All work that an entry may match by title, with the days on which it was open. */
  candidates(call: Call): Promise<Candidate[]>;
  /** Work with exactly this title, for a planner whose candidates may be only part of its work. */
  titled?(title: string, call: Call): Promise<Candidate[]>;
  /** What has these ids, in every database that a reference could have meant. */
  withIds?(ids: string[], call: Call): Promise<SameIds>;
  /** Whether a reference's names fit no database at all. It makes no request. */
  isUnknownName?(entity: EntityIdentity): boolean;
  /** What is known to be amiss, such as a setting that names nothing. It makes no request. */
  warnings?(): string[];
  /** For `hourbridge doctor`: the connection, and the settings that name things in the service. `tracked` gives the entities that have time. */
  check?(tracked?: () => Promise<EntityIdentity[]>): Promise<Check[]>;
}

/** Some of the candidates could not be read. The list has the last known ones in their place. */
export class PartlyRead extends AppError {
  readonly candidates: Candidate[];

  constructor(message: string, candidates: Candidate[]) {
    super('API_ERROR', message);
    this.candidates = candidates;
  }
}
