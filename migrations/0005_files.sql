-- Null for a box with one class or none.
ALTER TABLE containers ADD COLUMN other_imo_classes jsonb;
ALTER TABLE bookings ADD COLUMN other_imo_classes jsonb;

-- The newest version of each DCSA event that was a gate-in or has been retracted.
CREATE TABLE dcsa_events (
    id         text PRIMARY KEY,
    updated_at timestamptz,
    -- Null once it is retracted, or if its box had come already.
    arrival    uuid REFERENCES arrivals,
    retracted  boolean NOT NULL,
    stored_at  timestamptz NOT NULL DEFAULT now()
);
