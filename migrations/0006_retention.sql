-- A closed call never changes again, so changed_at says when it closed.
ALTER TABLE calls
    ADD COLUMN registered_at timestamptz NOT NULL DEFAULT now(),
    ADD COLUMN changed_at timestamptz NOT NULL DEFAULT now();
UPDATE calls SET registered_at = first_at, changed_at = last_at
FROM (SELECT call, min(at) AS first_at, max(at) AS last_at FROM events GROUP BY call) spans
WHERE spans.call = calls.id;

-- One row: the newest event that has been deleted.
CREATE TABLE pruned_events (
    is_only boolean PRIMARY KEY DEFAULT true CHECK (is_only),
    last_id bigint NOT NULL
);

-- Retention alone may delete events, and says so first.
CREATE OR REPLACE FUNCTION refuse_rewriting() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP = 'DELETE' AND current_setting('stackplan.pruning', true) = 'on' THEN
        RETURN NULL;
    END IF;
    RAISE EXCEPTION 'the event log is append-only; record a correction instead';
END
$$;

CREATE INDEX closed_calls_by_age ON calls (changed_at) WHERE status <> 'open';
CREATE INDEX events_by_age ON events (at);
CREATE INDEX ended_crane_jobs_by_age ON crane_jobs (issued_at) WHERE status <> 'open';
CREATE INDEX applied_messages_by_age ON applied_messages (applied_at);
CREATE INDEX dcsa_events_by_age ON dcsa_events (stored_at);
CREATE INDEX verified_weights_by_age ON verified_weights (stored_at);
-- Deleting an arrival looks for the rows that refer to it.
CREATE INDEX idempotency_keys_by_arrival ON idempotency_keys (arrival);
CREATE INDEX applied_messages_by_arrival ON applied_messages (arrival) WHERE arrival IS NOT NULL;
CREATE INDEX dcsa_events_by_arrival ON dcsa_events (arrival) WHERE arrival IS NOT NULL;
