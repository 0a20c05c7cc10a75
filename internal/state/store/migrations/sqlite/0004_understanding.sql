-- +goose Up
ALTER TABLE goodfaith_orders ADD COLUMN part_of INTEGER NOT NULL DEFAULT 0;
ALTER TABLE goodfaith_orders ADD COLUMN number TEXT NOT NULL DEFAULT '';
ALTER TABLE goodfaith_orders ADD COLUMN number_digits INTEGER NOT NULL DEFAULT 0;
ALTER TABLE goodfaith_orders ADD COLUMN pickup INTEGER NOT NULL DEFAULT 0;
ALTER TABLE goodfaith_orders ADD COLUMN suspect INTEGER NOT NULL DEFAULT 0;
CREATE INDEX goodfaith_orders_parts ON goodfaith_orders (part_of) WHERE part_of <> 0;
CREATE INDEX goodfaith_orders_number ON goodfaith_orders (number) WHERE number <> '';
CREATE INDEX goodfaith_orders_digits ON goodfaith_orders (number_digits) WHERE number_digits <> 0;
CREATE INDEX goodfaith_orders_pickup ON goodfaith_orders (pickup) WHERE pickup <> 0;
CREATE INDEX goodfaith_orders_suspect ON goodfaith_orders (placed_at) WHERE suspect = 1;

ALTER TABLE goodfaith_customers ADD COLUMN concerns INTEGER NOT NULL DEFAULT 0;
ALTER TABLE goodfaith_customers ADD COLUMN placeholder INTEGER NOT NULL DEFAULT 0;
CREATE INDEX goodfaith_customers_concerns ON goodfaith_customers (score) WHERE concerns > 0;
CREATE INDEX goodfaith_customers_placeholder ON goodfaith_customers (score) WHERE placeholder = 1;
