-- From here on a day's fetched_at is when it was last read or checked, and read_at when it was last read.
ALTER TABLE days ADD COLUMN read_at INTEGER NOT NULL DEFAULT 0;
UPDATE days SET read_at = fetched_at;
-- fetched_at by Toggl's clock. Null for a day of release 0.1.0, which is read once more before it can be checked.
ALTER TABLE days ADD COLUMN toggl_at INTEGER;
-- Entries changed behind a read that was still under way, so the day counts as expired.
ALTER TABLE days ADD COLUMN suspect INTEGER NOT NULL DEFAULT 0;
-- How many entries the latest read would have removed, had it not been held, and when that read began.
ALTER TABLE days ADD COLUMN held INTEGER NOT NULL DEFAULT 0;
ALTER TABLE days ADD COLUMN held_at INTEGER;
-- The seconds by which Toggl's total for the day differed from its entries. It counts once a later read has confirmed them.
ALTER TABLE days ADD COLUMN drift INTEGER;
ALTER TABLE days ADD COLUMN drift_at INTEGER;

CREATE TABLE toggl_tags (
  id   INTEGER PRIMARY KEY,
  name TEXT NOT NULL
) STRICT;

-- A JSON list. Where it is set, `tags` is derived from it. Export files and release 0.1.0 have names only.
ALTER TABLE entries ADD COLUMN tag_ids TEXT;

-- As this description spells them. An entity keeps the first spelling that was read until Fibery gives the real one.
ALTER TABLE descriptions ADD COLUMN database TEXT;
ALTER TABLE descriptions ADD COLUMN type TEXT;
