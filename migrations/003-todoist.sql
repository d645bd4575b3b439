-- A copy of one Todoist account, kept by incremental sync. All of it can be fetched again.

CREATE TABLE todoist_tasks (
  id               TEXT PRIMARY KEY,
  project_id       TEXT,
  section_id       TEXT,
  parent_id        TEXT,
  title            TEXT NOT NULL,
  assignee_id      TEXT,
  due              TEXT,
  deadline         TEXT,
  estimate_seconds INTEGER,
  added_at         INTEGER,
  done             INTEGER NOT NULL,
  done_at          INTEGER
) STRICT, WITHOUT ROWID;
CREATE INDEX todoist_tasks_by_parent ON todoist_tasks (parent_id) WHERE parent_id IS NOT NULL;

CREATE TABLE todoist_projects (
  id   TEXT PRIMARY KEY,
  name TEXT -- null when Todoist would not show it
) STRICT, WITHOUT ROWID;

CREATE TABLE todoist_people (
  id    TEXT PRIMARY KEY,
  name  TEXT,
  email TEXT
) STRICT, WITHOUT ROWID;

CREATE TABLE todoist_old_ids (
  old_id TEXT PRIMARY KEY,
  new_id TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- Ids that led to no task when they were last asked for.
CREATE TABLE todoist_misses (
  id         TEXT PRIMARY KEY,
  checked_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
