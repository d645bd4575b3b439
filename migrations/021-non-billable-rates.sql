-- Toggl's Free plan cannot mark time as billable, so a billing rate can say that all of its time is.
ALTER TABLE rates ADD COLUMN includes_non_billable INTEGER NOT NULL DEFAULT 0;
