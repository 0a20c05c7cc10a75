-- Three documents are split off from the progress. Each starts as a copy, and reads only its own fields of it.
-- +goose NO TRANSACTION
-- +goose Up
INSERT IGNORE INTO goodfaith_meta (name, body) SELECT 'sequences', p.body FROM goodfaith_meta p WHERE p.name = 'progress';
INSERT IGNORE INTO goodfaith_meta (name, body) SELECT 'totals', p.body FROM goodfaith_meta p WHERE p.name = 'progress';
INSERT IGNORE INTO goodfaith_meta (name, body) SELECT 'switches', p.body FROM goodfaith_meta p WHERE p.name = 'progress';

SET @alteration = IF(EXISTS (SELECT 1 FROM information_schema.COLUMNS
    WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = 'goodfaith_counters' AND COLUMN_NAME = 'revision'), 'DO 0',
  'ALTER TABLE goodfaith_counters ADD revision BIGINT NOT NULL DEFAULT 0, ADD KEY (revision)');
PREPARE alteration FROM @alteration;
EXECUTE alteration;
DEALLOCATE PREPARE alteration;
