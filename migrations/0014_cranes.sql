-- The named cranes that are in a block, which its lock steadies.
ALTER TABLE blocks ADD COLUMN fleet jsonb NOT NULL DEFAULT '{}';

-- Those that are in none.
CREATE TABLE spare_cranes (
    name       text PRIMARY KEY,
    in_service boolean NOT NULL
);

-- The named crane that has a job in hand, or did it.
ALTER TABLE crane_jobs ADD COLUMN crane text;
