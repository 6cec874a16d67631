-- Where another system last said that it put a box.
ALTER TABLE containers ADD COLUMN seen jsonb;

-- Every lift that was made in the yard, whoever ordered it.
CREATE TABLE moves (
    serial      bigserial PRIMARY KEY,
    id          uuid NOT NULL,
    at          timestamptz NOT NULL,
    kind        text NOT NULL,
    container   text NOT NULL,
    block       text NOT NULL,
    crane_bay   integer,
    "from"      jsonb,
    "to"        jsonb,
    label       text,
    reason      text,
    call        text,
    flow        text NOT NULL,
    teu         integer NOT NULL,
    needed_s    double precision NOT NULL,
    avoidable_s double precision NOT NULL,
    waited_s    double precision,
    is_restack  boolean NOT NULL,
    is_followed boolean NOT NULL,
    -- Whether the twin has made its own choice in its place.
    is_played   boolean NOT NULL,
    stay        jsonb,
    stored_at   timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX moves_by_id ON moves (id);
CREATE INDEX moves_in_order ON moves (at, serial);
CREATE INDEX moves_of_box ON moves (container);
CREATE INDEX moves_by_age ON moves USING brin (stored_at);

-- The twin's lifts. They draw their serials from the same sequence.
CREATE TABLE twin_moves (LIKE moves INCLUDING DEFAULTS, PRIMARY KEY (serial));
CREATE INDEX twin_moves_in_order ON twin_moves (at, serial);
CREATE INDEX twin_moves_of_box ON twin_moves (container);
CREATE INDEX twin_moves_by_age ON twin_moves USING brin (stored_at);

-- What the twin is to hear, in the order of commit. It is written only while there is one.
CREATE TABLE twin_news (
    serial bigserial PRIMARY KEY,
    -- Of a move.
    at     timestamptz,
    news   json NOT NULL
);

-- It has one row, or none.
CREATE TABLE twin (
    is_only      boolean PRIMARY KEY DEFAULT true CHECK (is_only),
    generation   uuid NOT NULL,
    started_at   timestamptz NOT NULL DEFAULT now(),
    -- The last news whose lifts are stored, and the last that `state` has heard. A restart plays what lies between again.
    heard        bigint NOT NULL DEFAULT 0,
    saved        bigint NOT NULL DEFAULT 0,
    -- Null until the yard has been copied.
    state        text,
    -- The replica that plays it.
    player       uuid,
    leased_until timestamptz
);
