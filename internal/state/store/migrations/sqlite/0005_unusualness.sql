-- +goose Up
ALTER TABLE goodfaith_customers ADD COLUMN unusualness INTEGER NOT NULL DEFAULT 0;
CREATE INDEX goodfaith_customers_unusualness ON goodfaith_customers (unusualness);
