package models

import (
	"sync"
	"time"
)

// Storage is the table layout in which a shop keeps its orders.
type Storage string

const (
	StorageHPOS  Storage = "HPOS"
	StoragePosts Storage = "POSTS"
)

// Shop holds the facts about a shop that are not orders.
type Shop struct {
	Name          string             `cbor:"1,keyasint"`
	URL           string             `cbor:"2,keyasint"`
	Version       string             `cbor:"3,keyasint"`
	Storage       Storage            `cbor:"4,keyasint"`
	TablePrefix   string             `cbor:"5,keyasint"`
	Currency      string             `cbor:"6,keyasint"`
	PriceDecimals int                `cbor:"7,keyasint"`
	TimeZone      string             `cbor:"8,keyasint"` // an IANA name, or an offset such as +05:30
	Language      string             `cbor:"9,keyasint"`
	Categories    map[int64]Category `cbor:"10,keyasint"` // without the default category
	Habits        Habits             `cbor:"11,keyasint,omitzero"`
}

type Category struct {
	Slug     string `cbor:"1,keyasint"`
	Name     string `cbor:"2,keyasint"`
	ParentID int64  `cbor:"3,keyasint,omitempty"`
}

// Location is the shop's time zone, or UTC if it names none that is known.
func (s Shop) Location() *time.Location {
	cached, _ := locations.Load(s.TimeZone)
	location, known := cached.(*time.Location)
	if !known {
		location = s.loadLocation()
		locations.Store(s.TimeZone, location)
	}
	return location
}

// locations caches time zones, so that a zone's file is not read for each transaction and request.
var locations sync.Map

func (s Shop) loadLocation() *time.Location {
	if at, err := time.Parse("-07:00", s.TimeZone); err == nil {
		_, offset := at.Zone()
		return time.FixedZone(s.TimeZone, offset)
	}
	if location, err := time.LoadLocation(s.TimeZone); err == nil {
		return location
	}
	return time.UTC
}

// Cursor is how far the shop's changes have been read.
type Cursor struct {
	Storage Storage   `cbor:"1,keyasint"`
	At      time.Time `cbor:"2,keyasint"`
	OrderID int64     `cbor:"3,keyasint"`
	MetaID  int64     `cbor:"4,keyasint"`
	NoteID  int64     `cbor:"5,keyasint"`
}

// ImportRun is a series of consecutive new orders that looked like an importer's.
type ImportRun struct {
	Orders int       `cbor:"1,keyasint"`
	LastAt time.Time `cbor:"2,keyasint"`
}

// Meaning is what a status says about an order.
type Meaning string

// The GraphQL schema describes each meaning.
const (
	MeaningUnpaid    Meaning = "UNPAID"
	MeaningPaid      Meaning = "PAID"
	MeaningSent      Meaning = "SENT"
	MeaningReturned  Meaning = "RETURNED"
	MeaningRefused   Meaning = "REFUSED"
	MeaningCancelled Meaning = "CANCELLED"
)

// Habits describe how a shop uses statuses, as inferred from its orders. The zero value is WooCommerce's default.
type Habits struct {
	// Statuses has the meaning of each status in use that is not WooCommerce's own.
	Statuses map[string]Meaning `cbor:"1,keyasint,omitempty"`
	// LeavesOrdersOpen is set if orders stay in a paid status after they are shipped.
	LeavesOrdersOpen bool `cbor:"2,keyasint,omitempty"`
	// UndatedDispatch is set if shipped orders often have no shipping date, so a missing date proves nothing.
	UndatedDispatch bool `cbor:"3,keyasint,omitempty"`
	// SentLabels are the names that order notes use for the shop's custom shipped statuses, sorted.
	SentLabels []string `cbor:"4,keyasint,omitempty"`
}
