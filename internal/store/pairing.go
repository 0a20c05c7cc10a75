package store

import "time"

// Pairing is the tie to the WordPress plugin.
type Pairing struct {
	At      time.Time `cbor:"1,keyasint"`
	By      string    `cbor:"2,keyasint"`
	ShopURL string    `cbor:"3,keyasint"`
	// StaffKeyHash is that of the key with which the plugin acts for WordPress's users.
	StaffKeyHash string `cbor:"4,keyasint"`
	// KeyIDs are those of the API keys that were made for the plugin.
	KeyIDs           []string `cbor:"5,keyasint"`
	SealedRESTKey    []byte   `cbor:"6,keyasint"`
	SealedRESTSecret []byte   `cbor:"7,keyasint"`
	// CheckedAt is when the REST key was last tried, and Problem what was wrong then.
	CheckedAt time.Time `cbor:"8,keyasint,omitzero"`
	Problem   string    `cbor:"9,keyasint,omitempty"`
}

// PairingCode is the one code that may be used. A new one takes its place.
type PairingCode struct {
	Hash       string    `cbor:"1,keyasint"`
	EndsAt     time.Time `cbor:"2,keyasint"`
	ConsoleURL string    `cbor:"3,keyasint"`
}

// Pairing gives nil while no plugin is paired.
func (v View) Pairing() (*Pairing, error) { return Document[*Pairing](v, "pairing") }

// PutPairing replaces the pairing, or with nil removes it.
func (tx Tx) PutPairing(pairing *Pairing) error { return tx.PutDocument("pairing", pairing) }

// PairingCode gives the zero value while there is none.
func (v View) PairingCode() (PairingCode, error) { return Document[PairingCode](v, "pairing_code") }

// PutPairingCode replaces the code.
func (tx Tx) PutPairingCode(code PairingCode) error { return tx.PutDocument("pairing_code", code) }
