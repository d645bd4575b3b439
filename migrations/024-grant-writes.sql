-- For a reader of the whole team: the one person whose time they agreed that the assistant may change.
ALTER TABLE oauth_grants ADD COLUMN writes_for TEXT;
