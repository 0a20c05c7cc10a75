package store

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// sessionsPerOwner keeps a script that signs in without end from filling the table.
const sessionsPerOwner = 100

// Session is a stay in the console, or a link that begins one. It is stored under its token's hash.
type Session struct {
	// Who is the key that signed in, or a person of WordPress's described as one.
	Who SessionOwner `cbor:"1,keyasint"`
	// KeyHash is that of the key that vouches for the session, which ends with it.
	KeyHash string    `cbor:"2,keyasint"`
	BegunAt time.Time `cbor:"3,keyasint"`
	EndsAt  time.Time `cbor:"4,keyasint"`
	Path    string    `cbor:"5,keyasint,omitempty"` // where a link leads
}

// SessionOwner is who acts in a session.
type SessionOwner struct {
	ID   string      `cbor:"1,keyasint"`
	Name string      `cbor:"2,keyasint"`
	Role models.Role `cbor:"3,keyasint"`
}

type sessionRow struct {
	Hash   string `gorm:"primaryKey"`
	Owner  string
	EndsAt int64
	Body   []byte
}

func (sessionRow) TableName() string { return "goodfaith_sessions" }

// Session finds a session, ended by time or not, or gives nil.
func (v View) Session(hash string) (*Session, error) {
	return only(all[Session](v.db.Model(&sessionRow{}).Where("hash = ?", hash)))
}

// AddSession stores a session. It removes those that have run out, and those of its owner's that are too many.
func (tx Tx) AddSession(hash string, session Session) error {
	if err := tx.db.Where("ends_at < ?", session.BegunAt.Unix()).Delete(&sessionRow{}).Error; err != nil {
		return err
	}
	var own []string
	latestFirst := tx.db.Model(&sessionRow{}).Where("owner = ?", session.Who.ID).Order("ends_at DESC")
	if err := latestFirst.Pluck("hash", &own).Error; err != nil {
		return err
	}
	for _, surplus := range own[min(len(own), sessionsPerOwner-1):] {
		if err := tx.DeleteSession(surplus); err != nil {
			return err
		}
	}
	return tx.db.Create(&sessionRow{hash, session.Who.ID, session.EndsAt.Unix(), encode(session)}).Error
}

// DeleteSession ends one session.
func (tx Tx) DeleteSession(hash string) error {
	return tx.db.Where("hash = ?", hash).Delete(&sessionRow{}).Error
}

// DeleteSessionsOf ends all of an owner's sessions and links.
func (tx Tx) DeleteSessionsOf(owner string) error {
	return tx.db.Where("owner = ?", owner).Delete(&sessionRow{}).Error
}
