-- The calls that are here already were stacked for loading by port.
ALTER TABLE calls
    ADD COLUMN loading_order text NOT NULL DEFAULT 'by_port' CHECK (loading_order IN ('stow_plan', 'by_port')),
    ADD COLUMN quay_cranes integer NOT NULL DEFAULT 1 CHECK (quay_cranes >= 1);

CREATE TABLE stow_plans (
    call text PRIMARY KEY REFERENCES calls,
    plan json NOT NULL
);
