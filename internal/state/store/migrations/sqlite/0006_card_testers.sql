-- +goose Up
ALTER TABLE goodfaith_customers ADD COLUMN card_tester INTEGER NOT NULL DEFAULT 0;
CREATE INDEX goodfaith_customers_card_tester ON goodfaith_customers (segment) WHERE card_tester = 1;
