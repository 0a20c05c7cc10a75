package store

import "time"

// OrderWatch is what the merchant must be told about changes to orders.
type OrderWatch struct {
	// Stop is set while no order may be changed.
	Stop         *OrderStop `cbor:"1,keyasint,omitempty"`
	StopMailedAt time.Time  `cbor:"2,keyasint,omitzero"`
	// WentOn has the latest held orders that went on with no decision, oldest first.
	WentOn []WentOn `cbor:"3,keyasint,omitempty"`
}

// OrderStop records that the REST API did not answer for the database's orders.
type OrderStop struct {
	Since   time.Time `cbor:"1,keyasint"`
	Reason  string    `cbor:"2,keyasint"`
	OrderID int64     `cbor:"3,keyasint"` // the one that showed it
}

// WentOn is a held order that went on.
type WentOn struct {
	Number string    `cbor:"1,keyasint"`
	At     time.Time `cbor:"2,keyasint"`
}

// OrderWatch reads that record.
func (v View) OrderWatch() (OrderWatch, error) { return Document[OrderWatch](v, "order_watch") }

// PutOrderWatch replaces it.
func (tx Tx) PutOrderWatch(watch OrderWatch) error { return tx.PutDocument("order_watch", watch) }
