-- A long box may stand on any two neighbouring bays. It always covers one odd and one even bay, so two boxes overlap
-- exactly if they share either. An exclusion constraint would say the same, but needs an extension for the block's id.
ALTER TABLE containers DROP CONSTRAINT containers_check;
DROP INDEX containers_near_end;
DROP INDEX containers_far_end;
CREATE UNIQUE INDEX containers_on_odd_bay ON containers (block, (bay + 1 - bay % 2), "row", tier)
    WHERE whereabouts = 'stack' AND (length_ft > 20 OR bay % 2 = 1);
CREATE UNIQUE INDEX containers_on_even_bay ON containers (block, (bay + bay % 2), "row", tier)
    WHERE whereabouts = 'stack' AND (length_ft > 20 OR bay % 2 = 0);
