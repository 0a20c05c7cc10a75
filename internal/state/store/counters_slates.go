package store

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Counter reads one counter without locking it. One that does not exist is empty.
func (s *Store) Counter(ctx context.Context, subject models.Fingerprint) (*Counter, error) {
	db, err := s.counters()
	if err != nil {
		return nil, err
	}
	var body []byte
	if s.embedded {
		err = db.get.QueryRowContext(context.WithoutCancel(ctx), int64(subject)).Scan(&body)
	} else {
		scan := func(rows *sql.Rows) error { return rows.Scan(&body) }
		err = s.View(ctx).eachPrepared("SELECT body FROM goodfaith_counters WHERE id = ?", scan, int64(subject))
	}
	if errors.Is(err, sql.ErrNoRows) || (err == nil && body == nil) {
		return &Counter{Subject: subject}, nil
	}
	if err != nil {
		return nil, err
	}
	return decode[Counter](body)
}

// ReadSlate reads a value that is kept among the counters, and gives the zero value if there is none.
func ReadSlate[T any](ctx context.Context, s *Store, subject models.Fingerprint) (*T, error) {
	counter, err := s.Counter(ctx, subject)
	if err != nil {
		return nil, err
	}
	return slateOf[T](counter), nil
}

// UpdateSlate changes a value that replicas share without the state's write lock, and gives the result. It must encode
// to under 64 KB. edit may run more than once.
//
// The embedded state's checkouts all wait for a transaction on the counters. So the edit is made before it, and again
// inside only if the slate has changed since.
func UpdateSlate[T any](
	ctx context.Context, s *Store, subject models.Fingerprint, expires time.Time, edit func(*T),
) (*T, error) {
	read, err := s.Counter(ctx, subject)
	if err != nil {
		return nil, err
	}
	basis := read.Slate
	value := slateOf[T](read)
	edit(value)
	edited := encode(value)
	err = s.UpdateCounters(ctx, []models.Fingerprint{subject}, func(counters map[models.Fingerprint]*Counter) {
		counter := counters[subject]
		if !bytes.Equal(counter.Slate, basis) {
			basis = counter.Slate
			value = slateOf[T](counter)
			edit(value)
			edited = encode(value)
		}
		counter.Slate, counter.ExpiresAt = edited, expires.UnixMilli()
	})
	return value, err
}

// slateOf starts afresh from a slate that cannot be read, which would else fail every checkout until it expired.
func slateOf[T any](counter *Counter) *T {
	value, err := decode[T](counter.Slate)
	if err != nil {
		return new(T)
	}
	return value
}

// UpdateSlates is UpdateSlate for several values at once. Those that edit takes out of the map are left as they were.
func UpdateSlates[T any](
	ctx context.Context, s *Store, subjects []models.Fingerprint, expires time.Time,
	edit func(map[models.Fingerprint]*T),
) error {
	return s.UpdateCounters(ctx, subjects, func(counters map[models.Fingerprint]*Counter) {
		values := make(map[models.Fingerprint]*T, len(counters))
		for subject, counter := range counters {
			values[subject] = slateOf[T](counter)
		}
		edit(values)
		for subject, value := range values {
			counters[subject].Slate, counters[subject].ExpiresAt = encode(value), expires.UnixMilli()
		}
	})
}
