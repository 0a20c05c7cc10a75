-- MySQL has no ADD COLUMN IF NOT EXISTS.
-- +goose NO TRANSACTION
-- +goose Up
SET @alteration = IF(EXISTS (SELECT 1 FROM information_schema.COLUMNS
    WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = 'goodfaith_orders' AND COLUMN_NAME = 'has_hold_meta'), 'DO 0',
  'ALTER TABLE goodfaith_orders ADD has_hold_meta TINYINT NOT NULL DEFAULT 0, ADD KEY (has_hold_meta, status)');
PREPARE alteration FROM @alteration;
EXECUTE alteration;

SET @alteration = IF(EXISTS (SELECT 1 FROM information_schema.COLUMNS
    WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME = 'goodfaith_order_facts' AND COLUMN_NAME = 'removed_from'), 'DO 0',
  'ALTER TABLE goodfaith_order_facts ADD removed_from VARBINARY(32) NOT NULL DEFAULT '''', ADD KEY (removed_from)');
PREPARE alteration FROM @alteration;
EXECUTE alteration;
DEALLOCATE PREPARE alteration;
