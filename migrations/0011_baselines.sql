-- A loaded call's baselines are played when its report is first read, from the setting that its load-out kept.
-- Both are null for a call whose report was stored with its baselines in it.
ALTER TABLE load_outs ADD COLUMN setting json, ADD COLUMN baselines json;
