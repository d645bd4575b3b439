-- Both tables are the user's data: unlike the mirror, they cannot be fetched again.

-- A schedule holds from its first day until the person's next one begins.
CREATE TABLE schedules (
  id        INTEGER PRIMARY KEY AUTOINCREMENT,
  user_id   INTEGER NOT NULL,
  start_day TEXT NOT NULL,
  seconds   TEXT NOT NULL, -- JSON list of seven, Monday first
  UNIQUE (user_id, start_day)
) STRICT;

CREATE TABLE days_off (
  id        INTEGER PRIMARY KEY AUTOINCREMENT,
  user_id   INTEGER, -- null for everyone
  start_day TEXT NOT NULL,
  end_day   TEXT NOT NULL CHECK (end_day >= start_day),
  name      TEXT NOT NULL,
  calendar  TEXT -- the import that it came from
) STRICT;
CREATE UNIQUE INDEX days_off_once ON days_off (start_day, end_day, name, coalesce(user_id, -1), coalesce(calendar, ''));
