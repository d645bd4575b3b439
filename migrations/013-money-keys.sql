-- Whether the key was made with the right to see money. An admin key has that right whatever this says.
ALTER TABLE access_keys ADD COLUMN money INTEGER NOT NULL DEFAULT 0 CHECK (money IN (0, 1));
