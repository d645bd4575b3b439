-- The latest that is known of an entry apart from its row, so that older news can be told from newer.
-- `turn` counts the changes received. Unlike a time, it says for certain whether one came before a fetch began.
CREATE TABLE entry_events (
  entry_id    INTEGER PRIMARY KEY,
  version     INTEGER NOT NULL, -- Toggl's `at`, or when it was deleted; Unix seconds
  made_at     INTEGER NOT NULL, -- by Toggl's clock; orders the changes of one second
  digest      TEXT NOT NULL, -- tells a repeat from another change of the same instant
  happened_at INTEGER NOT NULL, -- by our clock, and no earlier than the truth
  noted_at    INTEGER NOT NULL,
  turn        INTEGER NOT NULL,
  missed_on   TEXT -- the day on which a later fetch no longer found the entry
) STRICT;
CREATE INDEX entry_events_by_age ON entry_events (noted_at);

-- Days known to have changed in a way that could not be applied. They count as expired until they are fetched again.
CREATE TABLE doubted_days (
  day  TEXT PRIMARY KEY,
  turn INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
