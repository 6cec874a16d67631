-- Where a relocation begins, the other block that it may end in, whether it was planned again, and that it is in hand.
ALTER TABLE crane_jobs
    ADD COLUMN "from" jsonb,
    ADD COLUMN to_block text,
    ADD COLUMN is_redirected boolean NOT NULL DEFAULT false,
    ADD COLUMN in_hand jsonb;

-- For a box that has been rolled off the booking which named its customer.
ALTER TABLE containers ADD COLUMN customer text;

-- The order of boxes and those to leave behind, as a planner has chosen them before the load-out.
CREATE TABLE load_choices (
    call   text PRIMARY KEY REFERENCES calls,
    choice jsonb NOT NULL
);
