-- MySQL has no ADD COLUMN IF NOT EXISTS. Each table is altered in one statement, so one column tells whether it ran.
-- +goose NO TRANSACTION
-- +goose Up
SET @alteration = IF(EXISTS (SELECT 1 FROM information_schema.COLUMNS
    WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = 'goodfaith_orders' AND COLUMN_NAME = 'part_of'), 'DO 0',
  'ALTER TABLE goodfaith_orders
    ADD part_of BIGINT NOT NULL DEFAULT 0,
    ADD number VARBINARY(100) NOT NULL DEFAULT '''',
    ADD number_digits BIGINT NOT NULL DEFAULT 0,
    ADD pickup BIGINT NOT NULL DEFAULT 0,
    ADD suspect TINYINT NOT NULL DEFAULT 0,
    ADD KEY (part_of), ADD KEY (number), ADD KEY (number_digits), ADD KEY (pickup), ADD KEY (suspect)');
PREPARE alteration FROM @alteration;
EXECUTE alteration;

SET @alteration = IF(EXISTS (SELECT 1 FROM information_schema.COLUMNS
    WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = 'goodfaith_customers' AND COLUMN_NAME = 'concerns'), 'DO 0',
  'ALTER TABLE goodfaith_customers
    ADD concerns INT NOT NULL DEFAULT 0,
    ADD placeholder TINYINT NOT NULL DEFAULT 0,
    ADD KEY (concerns), ADD KEY (placeholder)');
PREPARE alteration FROM @alteration;
EXECUTE alteration;
DEALLOCATE PREPARE alteration;
