-- Three documents are split off from the progress. Each starts as a copy, and reads only its own fields of it.
-- +goose Up
INSERT OR IGNORE INTO goodfaith_meta (name, body) SELECT 'sequences', p.body FROM goodfaith_meta p WHERE p.name = 'progress';
INSERT OR IGNORE INTO goodfaith_meta (name, body) SELECT 'totals', p.body FROM goodfaith_meta p WHERE p.name = 'progress';
INSERT OR IGNORE INTO goodfaith_meta (name, body) SELECT 'switches', p.body FROM goodfaith_meta p WHERE p.name = 'progress';
