-- +goose Up
ALTER TABLE goodfaith_orders ADD COLUMN has_hold_meta INTEGER NOT NULL DEFAULT 0;
CREATE INDEX goodfaith_orders_hold_meta ON goodfaith_orders (id) WHERE has_hold_meta = 1 AND status = 'on-hold';

ALTER TABLE goodfaith_order_facts ADD COLUMN removed_from TEXT NOT NULL DEFAULT '';
CREATE INDEX goodfaith_order_facts_removed_from ON goodfaith_order_facts (removed_from) WHERE removed_from <> '';
