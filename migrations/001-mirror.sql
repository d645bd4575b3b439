-- Times ending in _at are Unix milliseconds unless noted. Days are YYYY-MM-DD.

CREATE TABLE meta (
  name  TEXT PRIMARY KEY,
  value TEXT NOT NULL -- JSON
) STRICT;

CREATE TABLE people (
  id        INTEGER PRIMARY KEY, -- Toggl's user id
  email     TEXT,
  name      TEXT,
  time_zone TEXT,
  active    INTEGER NOT NULL DEFAULT 0 -- a member who can track time today
) STRICT;

CREATE TABLE toggl_projects (
  id     INTEGER PRIMARY KEY,
  name   TEXT NOT NULL,
  client TEXT
) STRICT;

CREATE TABLE entities (
  id           INTEGER PRIMARY KEY,
  key          TEXT NOT NULL UNIQUE,
  system       TEXT NOT NULL,
  workspace    TEXT, -- set only for another Fibery workspace than ours
  database     TEXT,
  type         TEXT,
  public_id    TEXT NOT NULL,
  database_key TEXT, -- the two names as they are compared
  type_key     TEXT,

  -- From here on, what Fibery or Todoist last said.
  checked_at       INTEGER,
  found            INTEGER,
  ambiguous        TEXT, -- JSON list of the keys that a short reference could mean
  merged_into      INTEGER REFERENCES entities, -- the full form of a short reference
  parent_id        INTEGER REFERENCES entities,
  root_id          INTEGER REFERENCES entities, -- null for a root
  remote_id        TEXT,
  title            TEXT,
  url              TEXT,
  state            TEXT,
  done             INTEGER,
  done_day         TEXT,
  assignees        TEXT NOT NULL DEFAULT '[]',
  estimate_seconds INTEGER,
  project          TEXT,
  due              TEXT,
  deadline         TEXT
) STRICT;
CREATE INDEX entities_by_parent ON entities (parent_id) WHERE parent_id IS NOT NULL;
CREATE INDEX entities_by_full_form ON entities (merged_into) WHERE merged_into IS NOT NULL;

-- Each distinct description, raw, with what was parsed from it.
CREATE TABLE descriptions (
  id           INTEGER PRIMARY KEY,
  text         TEXT NOT NULL UNIQUE,
  reference_id INTEGER REFERENCES entities,
  label        TEXT NOT NULL,
  project      TEXT,
  title_key    TEXT -- null when there is a reference
) STRICT;
CREATE INDEX descriptions_by_reference ON descriptions (reference_id) WHERE reference_id IS NOT NULL;
CREATE INDEX descriptions_by_title ON descriptions (title_key) WHERE title_key IS NOT NULL;

-- No foreign keys here: this is the hot path of a sync, and nothing it points to is ever deleted.
CREATE TABLE entries (
  id               INTEGER PRIMARY KEY, -- Toggl's id, which is why a moved entry cannot count twice
  day              TEXT NOT NULL,
  user_id          INTEGER NOT NULL,
  seconds          INTEGER NOT NULL CHECK (seconds >= 0),
  start            TEXT NOT NULL,
  stop             TEXT,
  started_at       INTEGER NOT NULL, -- Unix seconds
  updated_at       INTEGER NOT NULL, -- Unix seconds
  billable         INTEGER NOT NULL,
  toggl_project_id INTEGER,
  tags             TEXT NOT NULL, -- JSON list
  description_id   INTEGER NOT NULL,
  entity_id        INTEGER, -- this and matched_by are derived, and can be rebuilt
  matched_by       TEXT
) STRICT;
CREATE INDEX entries_by_day ON entries (day, user_id, entity_id, seconds, started_at, description_id);
CREATE INDEX entries_by_description ON entries (description_id);
CREATE INDEX entries_by_entity ON entries (entity_id, day) WHERE entity_id IS NOT NULL;

-- A roll-up of entries, rewritten with them.
CREATE TABLE person_days (
  day     TEXT NOT NULL,
  user_id INTEGER NOT NULL,
  seconds INTEGER NOT NULL,
  entries INTEGER NOT NULL,
  PRIMARY KEY (day, user_id)
) STRICT, WITHOUT ROWID;

-- A row means that the whole day has been fetched.
CREATE TABLE days (
  day        TEXT PRIMARY KEY,
  fetched_at INTEGER NOT NULL, -- when the fetch began
  entries    INTEGER NOT NULL, -- how many it found
  limited    INTEGER NOT NULL -- fetched with a token that sees only part of the team
) STRICT, WITHOUT ROWID;

-- Who is doing which piece of shared work, or how the last attempt failed.
CREATE TABLE claims (
  subject TEXT PRIMARY KEY,
  owner   TEXT NOT NULL,
  seen_at INTEGER NOT NULL,
  failure TEXT -- JSON
) STRICT, WITHOUT ROWID;

CREATE TABLE gates (
  name  TEXT PRIMARY KEY,
  state TEXT NOT NULL -- JSON
) STRICT, WITHOUT ROWID;
