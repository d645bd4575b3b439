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
CREATE TABLE fibery_database_names (
  uuid    TEXT NOT NULL,
  name    TEXT NOT NULL,
  seen_at INTEGER NOT NULL, -- when it was first seen
  PRIMARY KEY (uuid, name)
) STRICT, WITHOUT ROWID;
INSERT OR IGNORE INTO fibery_database_names (uuid, name, seen_at)
SELECT database.value ->> 'id', database.value ->> 'name', 0
FROM meta, json_each(meta.value, '$.databases') database WHERE meta.name = 'fibery-schema';

-- The reference's second bracket is a project, and its first alone names the database.
ALTER TABLE entities ADD COLUMN type_is_project INTEGER NOT NULL DEFAULT 0;
-- Another database had this name before. Entries before former_until mean the entity with this id there.
ALTER TABLE entities ADD COLUMN former_id INTEGER REFERENCES entities;
ALTER TABLE entities ADD COLUMN former_until TEXT;
CREATE INDEX entities_by_former ON entities (former_id) WHERE former_id IS NOT NULL;
CREATE INDEX entities_by_remote_id ON entities (remote_id) WHERE remote_id IS NOT NULL;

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
