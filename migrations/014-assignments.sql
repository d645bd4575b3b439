-- The user's own data. An entry follows the latest of its assignments, so undoing one brings back the one before.
CREATE TABLE assignments (
  id         INTEGER PRIMARY KEY AUTOINCREMENT,
  entity_id  INTEGER REFERENCES entities,
  overhead   TEXT,
  is_on_key  INTEGER NOT NULL, -- as for a rule
  created_at INTEGER NOT NULL,
  CHECK ((entity_id IS NULL) <> (overhead IS NULL))
) STRICT;
CREATE INDEX assignments_by_entity ON assignments (entity_id);

-- A row outlives its entry, which may be resumed or restored in Toggl and come back.
CREATE TABLE assigned_entries (
  entry_id      INTEGER NOT NULL,
  assignment_id INTEGER NOT NULL REFERENCES assignments ON DELETE CASCADE,
  user_id       INTEGER NOT NULL, -- this and the day are as they were when it was assigned
  day           TEXT NOT NULL,
  PRIMARY KEY (entry_id, assignment_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX assigned_entries_by_assignment ON assigned_entries (assignment_id);

-- Derived, like entity_id, and never set together with it.
ALTER TABLE entries ADD COLUMN overhead TEXT;

-- A rule may name overhead instead of an entity. The ids of removed rules stay used.
CREATE TABLE new_link_rules (
  id         INTEGER PRIMARY KEY AUTOINCREMENT,
  pattern    TEXT NOT NULL,
  kind       TEXT NOT NULL CHECK (kind IN ('exact', 'glob')),
  entity_id  INTEGER REFERENCES entities,
  overhead   TEXT,
  is_on_key  INTEGER NOT NULL DEFAULT 0,
  created_at INTEGER NOT NULL,
  CHECK ((entity_id IS NULL) <> (overhead IS NULL))
) STRICT;
INSERT INTO sqlite_sequence (name, seq) SELECT 'new_link_rules', seq FROM sqlite_sequence WHERE name = 'link_rules';
INSERT INTO new_link_rules (id, pattern, kind, entity_id, is_on_key, created_at)
SELECT id, pattern, kind, entity_id, is_on_key, created_at FROM link_rules;
DROP TABLE link_rules;
ALTER TABLE new_link_rules RENAME TO link_rules;

-- What else suggestions go by. It fills in when the candidates are next read.
ALTER TABLE candidates ADD COLUMN context TEXT NOT NULL DEFAULT '{}'; -- JSON
ALTER TABLE todoist_projects ADD COLUMN is_shared INTEGER NOT NULL DEFAULT 0;

-- Until Todoist has said which projects are shared, which only a full sync does, every task counts as private.
UPDATE candidates SET context = '{"isPrivate":true}' WHERE system = 'todoist';
UPDATE meta SET value = json_set(value, '$.syncToken', '*') WHERE name = 'todoist';
