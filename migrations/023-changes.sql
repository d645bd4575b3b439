-- A roll-up of entries for long ranges. It is made when first needed, and a month counts only while it is listed.
CREATE TABLE month_totals (
  month     TEXT NOT NULL, -- YYYY-MM
  entity_id INTEGER NOT NULL, -- 0 for time on none
  user_id   INTEGER NOT NULL,
  seconds   INTEGER NOT NULL,
  entries   INTEGER NOT NULL,
  latest    INTEGER, -- the start and description of the latest entry that was not assigned by hand, packed
  PRIMARY KEY (month, entity_id, user_id)
) STRICT, WITHOUT ROWID;
CREATE TABLE rolled_up_months (month TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;

-- What has changed, for those who keep a copy. A reader moves the clock on, and a change takes the time that it shows.
CREATE TABLE change_clock (tick INTEGER NOT NULL) STRICT;
INSERT INTO change_clock VALUES (0);
CREATE TABLE changes (
  subject TEXT PRIMARY KEY, -- a day, 'details' for those of any entity, or 'names' for a person's or a project's
  tick    INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE TABLE removed_entries (id INTEGER PRIMARY KEY, tick INTEGER NOT NULL) STRICT;

-- A trigger cannot use REPLACE, since the conflict policy of the statement that fires it would win.
CREATE VIEW new_changes (subject) AS SELECT NULL;
CREATE TRIGGER change_noted INSTEAD OF INSERT ON new_changes BEGIN
  INSERT INTO changes SELECT new.subject, tick FROM change_clock WHERE true
  ON CONFLICT DO UPDATE SET tick = excluded.tick WHERE tick <> excluded.tick;
END;

-- Inserts are too many for a trigger, and are noted a day at a time, through person_days.
CREATE TRIGGER entry_changed AFTER UPDATE ON entries BEGIN
  INSERT INTO new_changes VALUES (old.day), (new.day);
  DELETE FROM rolled_up_months WHERE month IN (substr(old.day, 1, 7), substr(new.day, 1, 7));
END;

CREATE TRIGGER entry_removed AFTER DELETE ON entries BEGIN
  INSERT INTO new_changes VALUES (old.day);
  INSERT INTO removed_entries SELECT old.id, tick FROM change_clock WHERE true
  ON CONFLICT DO UPDATE SET tick = excluded.tick;
  DELETE FROM rolled_up_months WHERE month = substr(old.day, 1, 7);
END;

CREATE TRIGGER entity_renamed AFTER UPDATE ON entities
WHEN (old.key, old.database, old.type, old.title, old.found, old.merged_into)
  IS NOT (new.key, new.database, new.type, new.title, new.found, new.merged_into) BEGIN
  INSERT INTO new_changes SELECT 'details' UNION SELECT day FROM entries WHERE entity_id = new.id
  UNION SELECT e.day FROM descriptions d JOIN entries e ON e.description_id = d.id WHERE d.reference_id = new.id;
END;

CREATE TRIGGER entity_changed AFTER UPDATE ON entities
WHEN (old.parent_id, old.url, old.state, old.estimate_seconds, old.project)
  IS NOT (new.parent_id, new.url, new.state, new.estimate_seconds, new.project) BEGIN
  INSERT INTO new_changes VALUES ('details');
END;

CREATE TRIGGER description_reread AFTER UPDATE ON descriptions
WHEN (old.reference_id, old.label, old.project, old.database, old.type, old.has_id)
  IS NOT (new.reference_id, new.label, new.project, new.database, new.type, new.has_id) BEGIN
  INSERT INTO new_changes SELECT DISTINCT day FROM entries WHERE description_id = new.id;
END;

CREATE TRIGGER person_renamed AFTER UPDATE ON people WHEN (old.name, old.email) IS NOT (new.name, new.email) BEGIN
  INSERT INTO new_changes VALUES ('names');
END;

CREATE TRIGGER project_renamed AFTER UPDATE ON toggl_projects
WHEN (old.name, old.client) IS NOT (new.name, new.client) BEGIN
  INSERT INTO new_changes VALUES ('names');
END;

-- Where a pass of the Fibery app began. Null for one from before this was kept.
ALTER TABLE fibery_passes ADD COLUMN tick INTEGER;
ALTER TABLE fibery_passes ADD COLUMN last_day TEXT;
ALTER TABLE fibery_passes ADD COLUMN release TEXT;

CREATE INDEX entities_by_check ON entities (system, checked_at) WHERE workspace IS NULL;
CREATE INDEX fibery_tombstones ON fibery_rows (view_id, changed_in) WHERE fingerprint IS NULL;
