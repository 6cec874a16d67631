-- Blocks that the call does not use, but in which one of its boxes stands all the same.
ALTER TABLE calls ADD COLUMN stray_blocks text[] NOT NULL DEFAULT '{}';

-- References match in any letter case.
DROP INDEX bookings_by_reference;
CREATE INDEX bookings_by_reference ON bookings (upper(reference COLLATE "C"));
