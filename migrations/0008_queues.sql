-- The queue, step and cell of a stow plan: those that a job is for, and those that a box aboard was loaded as.
ALTER TABLE crane_jobs ADD COLUMN stowage jsonb;
ALTER TABLE containers ADD COLUMN loaded_as jsonb;
