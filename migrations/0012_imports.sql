-- Imports, empties and holds. A box's `papers` are null if it has none, and `empty` is null unless it is.
ALTER TABLE containers ADD COLUMN papers jsonb, ADD COLUMN empty boolean;
CREATE INDEX containers_of_bill ON containers (upper((papers ->> 'bill') COLLATE "C")) WHERE papers IS NOT NULL;
ALTER TABLE bookings ADD COLUMN empty boolean;
ALTER TABLE crane_jobs ADD COLUMN is_for_import boolean NOT NULL DEFAULT false;
ALTER TABLE calls
    ADD COLUMN discharge_blocks text[] NOT NULL DEFAULT '{}',
    ADD COLUMN blocks_chosen boolean NOT NULL DEFAULT false;

-- Ships' discharge lists.
CREATE TABLE listed_boxes (
    call       text NOT NULL REFERENCES calls,
    number     text NOT NULL,
    entry      jsonb NOT NULL,
    -- Null while it is aboard.
    discharge  uuid,
    bill       text GENERATED ALWAYS AS (upper((entry #>> '{papers,bill}') COLLATE "C")) STORED,
    -- What it will take of the ground for imports, which a transhipment does not use.
    import_teu integer GENERATED ALWAYS AS (
        CASE WHEN entry ->> 'onward_call' IS NOT NULL THEN 0 WHEN entry ->> 'length_ft' = '20' THEN 1 ELSE 2 END) STORED,
    PRIMARY KEY (call, number)
);
CREATE INDEX listed_boxes_aboard ON listed_boxes (call, (reverse(number) COLLATE "C")) WHERE discharge IS NULL;
CREATE INDEX listed_boxes_by_number ON listed_boxes (number) WHERE discharge IS NULL;
CREATE INDEX listed_boxes_of_bill ON listed_boxes (bill) WHERE discharge IS NULL;

-- News of bills of lading, by their upper case.
CREATE TABLE bills (
    bill        text PRIMARY KEY,
    released_at timestamptz,
    began_at    timestamptz,
    appointment jsonb,
    changed_at  timestamptz NOT NULL DEFAULT now()
);

-- Discharges and pick-ups, with the answers that they got.
CREATE TABLE handovers (
    id         uuid PRIMARY KEY,
    serial     bigserial NOT NULL,
    kind       text NOT NULL CHECK (kind IN ('discharge', 'pickup')),
    call       text,
    block      text NOT NULL,
    containers text[] NOT NULL,
    answer     json NOT NULL,
    -- Of a pick-up: the box as it stood, so that it can be put back.
    was        jsonb,
    -- The message that reported it, if one did.
    message    text,
    voided     boolean NOT NULL DEFAULT false,
    stored_at  timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX handovers_latest ON handovers (kind, serial);
CREATE INDEX handovers_of_call ON handovers (call, serial) WHERE call IS NOT NULL;
CREATE INDEX handovers_of_box ON handovers USING gin (containers);
CREATE INDEX handovers_of_message ON handovers (message) WHERE message IS NOT NULL;
CREATE INDEX handovers_by_age ON handovers (stored_at);

-- Imports' past stays. The id of the service's own is that of its pick-up, and of a posted one a digest.
CREATE TABLE visits (
    id            text PRIMARY KEY,
    serial        bigserial NOT NULL UNIQUE,
    is_own        boolean NOT NULL,
    discharged_at timestamptz NOT NULL,
    visit         jsonb NOT NULL
);
CREATE INDEX visits_latest ON visits (discharged_at);

-- What was last learnt from them. It has one row, or none.
CREATE TABLE dwell (
    is_only     boolean PRIMARY KEY DEFAULT true CHECK (is_only),
    revision    uuid NOT NULL,
    -- How many visits it was learnt from, and the serial of the last.
    visits      bigint NOT NULL,
    last_serial bigint NOT NULL,
    model       json NOT NULL,
    backtest    json
);
