-- What senders have said that columns hold, by the kind of list and a hash of its headers.
CREATE TABLE column_choices (
    list      text NOT NULL,
    headers   text NOT NULL,
    choices   jsonb NOT NULL,
    chosen_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (list, headers)
);

-- Changes that came with an Idempotency-Key. The row commits with the change, and gets its answer just after.
CREATE TABLE keyed_changes (
    route          text NOT NULL,
    key            text NOT NULL,
    request_sha256 bytea NOT NULL,
    status         integer,
    media_type     text,
    answer         bytea,
    created_at     timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (route, key)
);
CREATE INDEX keyed_changes_by_age ON keyed_changes (created_at);
