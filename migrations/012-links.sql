-- A task's name is parsed as a description is, so it is kept as one.
CREATE TABLE toggl_tasks (
  id             INTEGER PRIMARY KEY,
  description_id INTEGER NOT NULL REFERENCES descriptions
) STRICT;
CREATE VIEW toggl_task_names AS SELECT k.id, d.text AS name FROM toggl_tasks k JOIN descriptions d ON d.id = k.description_id;
ALTER TABLE entries ADD COLUMN toggl_task_id INTEGER;
CREATE INDEX entries_by_task ON entries (toggl_task_id, description_id) WHERE toggl_task_id IS NOT NULL;

-- From here on title_key is null only for a qualified reference or a URL. With has_id, a title comes before a bare id.
ALTER TABLE descriptions ADD COLUMN has_id INTEGER NOT NULL DEFAULT 0;

-- Every name that a Fibery database has been seen with. Unlike the schema, this cannot be fetched again.
-- Each reading of the schema that finds the names changed has the next version.
CREATE TABLE fibery_database_names (
  uuid    TEXT NOT NULL,
  name    TEXT NOT NULL,
  seen_at INTEGER NOT NULL, -- when the database was first seen to have it
  not_yet_at INTEGER NOT NULL DEFAULT 0, -- the reading before, at which it did not have it
  since   INTEGER NOT NULL, -- the first version in which it did
  until   INTEGER,          -- the first in which it no longer did
    workspace INTEGER NOT NULL DEFAULT 0, -- the version in which its workspace was first seen
  PRIMARY KEY (uuid, since)
) STRICT, WITHOUT ROWID;
INSERT OR IGNORE INTO fibery_database_names (uuid, name, seen_at, since)
SELECT database.value ->> 'id', database.value ->> 'name', 0, 0
FROM meta, json_each(meta.value, '$.databases') database WHERE meta.name = 'fibery-schema';

-- The reference's second bracket is a project, and its first alone names the database.
ALTER TABLE entities ADD COLUMN type_is_project INTEGER NOT NULL DEFAULT 0;
-- Other databases had this name before. An entry means the first of these whose day it is before.
CREATE TABLE former_meanings (
  entity_id INTEGER NOT NULL REFERENCES entities,
  until     TEXT NOT NULL,
  former_id INTEGER NOT NULL REFERENCES entities,
  changed_after  INTEGER NOT NULL, -- the meaning changed at some time between these two
  changed_by     INTEGER NOT NULL,
  PRIMARY KEY (entity_id, until)
) STRICT, WITHOUT ROWID;
CREATE INDEX former_meanings_by_former ON former_meanings (former_id);
CREATE INDEX entities_by_remote_id ON entities (remote_id) WHERE remote_id IS NOT NULL;

-- A rule that was made while its key could not be looked up has yet to be tied to an entity.
ALTER TABLE link_rules ADD COLUMN is_on_key INTEGER NOT NULL DEFAULT 0;
UPDATE link_rules SET is_on_key = 1 WHERE entity_id IN (SELECT id FROM entities WHERE remote_id IS NULL);

-- For a reference whose label is not its entity's title: what the same id is in the other databases.
CREATE TABLE label_checks (
  description_id INTEGER PRIMARY KEY,
  checked_at     INTEGER NOT NULL,
  likely_key     TEXT, -- the entity whose title the label is
  likely_title   TEXT,
  likely_name    TEXT, -- its database, as Space/Database
  holders        TEXT  -- JSON list of the databases that have the id; only for a reference that leads nowhere
) STRICT;

-- A recurring task's duration is no estimate. A full sync corrects those that are stored, and keeps the completed tasks.
UPDATE meta SET value = json_set(value, '$.syncToken', '*') WHERE name = 'todoist';
