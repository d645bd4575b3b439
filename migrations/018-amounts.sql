-- What Toggl bills for an entry, in hundredths of the currency. Both are null where it gives no amount.
ALTER TABLE entries ADD COLUMN amount_cents INTEGER;
ALTER TABLE entries ADD COLUMN currency TEXT;
-- 0 while Toggl has not been asked: for entries from before this column, and for those that an event brought.
ALTER TABLE entries ADD COLUMN is_priced INTEGER NOT NULL DEFAULT 0;
CREATE INDEX entries_unpriced ON entries (day) WHERE billable AND NOT is_priced;

-- A new rate changes amounts and nothing else, so they have an age of their own.
ALTER TABLE days ADD COLUMN priced_at INTEGER;
ALTER TABLE days ADD COLUMN totalled_cents INTEGER; -- Toggl's own total for the day
ALTER TABLE days ADD COLUMN totalled_at INTEGER; -- when it first gave that figure

-- Report rows name a client without its id.
ALTER TABLE toggl_projects ADD COLUMN former_client TEXT;

-- The user's own data. With no client, project or person, a rate is the workspace's.
CREATE TABLE rates (
  id               INTEGER PRIMARY KEY AUTOINCREMENT,
  kind             TEXT NOT NULL CHECK (kind IN ('billing', 'cost')),
  client           TEXT,
  toggl_project_id INTEGER,
  user_id          INTEGER,
  start_day        TEXT, -- null for one that has always held
  hourly_cents     INTEGER NOT NULL CHECK (hourly_cents >= 0),
  currency         TEXT NOT NULL,
  created_at       INTEGER NOT NULL,
  CHECK (client IS NULL OR (toggl_project_id IS NULL AND user_id IS NULL))
) STRICT;
