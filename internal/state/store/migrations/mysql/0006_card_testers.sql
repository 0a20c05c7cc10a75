-- MySQL has no ADD COLUMN IF NOT EXISTS.
-- +goose NO TRANSACTION
-- +goose Up
SET @alteration = IF(EXISTS (SELECT 1 FROM information_schema.COLUMNS
    WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = 'goodfaith_customers' AND COLUMN_NAME = 'card_tester'), 'DO 0',
  'ALTER TABLE goodfaith_customers ADD card_tester TINYINT NOT NULL DEFAULT 0, ADD KEY (card_tester, segment)');
PREPARE alteration FROM @alteration;
EXECUTE alteration;
DEALLOCATE PREPARE alteration;
