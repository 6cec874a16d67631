-- A box counts for its call from the gate until the call closes, but takes up its slot only while it stands.
ALTER TABLE containers
    ADD COLUMN whereabouts text NOT NULL DEFAULT 'stack' CHECK (whereabouts IN ('truck', 'stack', 'ship')),
    DROP CONSTRAINT containers_block_bay_row_tier_key;
DROP INDEX containers_far_end;
CREATE INDEX containers_by_block ON containers (block);
CREATE UNIQUE INDEX containers_near_end ON containers (block, bay, "row", tier) WHERE whereabouts = 'stack';
CREATE UNIQUE INDEX containers_far_end ON containers (block, (bay + (length_ft > 20)::integer), "row", tier)
    WHERE whereabouts = 'stack';

-- Null unless its cranes are loading it.
ALTER TABLE calls ADD COLUMN loading jsonb;

-- Those that have ended are kept, so that a repeated confirmation is known for what it is.
CREATE TABLE crane_jobs (
    id        uuid PRIMARY KEY,
    block     text NOT NULL,
    turn      bigint NOT NULL,
    kind      text NOT NULL,
    errand    jsonb NOT NULL,
    container text NOT NULL,
    length_ft integer NOT NULL,
    step      bigint NOT NULL,
    "to"      jsonb,
    issued_at timestamptz NOT NULL,
    passed    bigint NOT NULL,
    status    text NOT NULL CHECK (status IN ('open', 'done', 'cancelled')),
    made      jsonb
);
CREATE INDEX open_crane_jobs ON crane_jobs (block) WHERE status = 'open';
CREATE INDEX crane_jobs_by_loading ON crane_jobs ((errand ->> 'loading')) WHERE status = 'done';

ALTER TABLE api_keys
    DROP CONSTRAINT api_keys_role_check,
    ADD CHECK (role IN ('viewer', 'crane', 'gate', 'planner', 'admin'));
