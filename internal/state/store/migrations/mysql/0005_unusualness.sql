-- +goose NO TRANSACTION
-- +goose Up
SET @alteration = IF(EXISTS (SELECT 1 FROM information_schema.COLUMNS
    WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = 'goodfaith_customers' AND COLUMN_NAME = 'unusualness'), 'DO 0',
  'ALTER TABLE goodfaith_customers ADD unusualness INT NOT NULL DEFAULT 0, ADD KEY (unusualness)');
PREPARE alteration FROM @alteration;
EXECUTE alteration;
DEALLOCATE PREPARE alteration;
