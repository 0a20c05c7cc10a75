package models

import "time"

// JobKind is what a job does outside Goodfaith.
type JobKind string

const (
	JobWebhook   JobKind = "WEBHOOK"
	JobSlack     JobKind = "SLACK"
	JobEmail     JobKind = "EMAIL"
	JobOrderNote JobKind = "ORDER_NOTE"
	JobHold      JobKind = "HOLD"
	JobCheckHold JobKind = "CHECK_HOLD"
	JobRelease   JobKind = "RELEASE"
	JobCancel    JobKind = "CANCEL"
)

type JobStatus string

const (
	JobPending   JobStatus = "PENDING"
	JobDelivered JobStatus = "DELIVERED"
	JobFailed    JobStatus = "FAILED"
	JobDropped   JobStatus = "DROPPED"
)

// Job is an entry in the outbox. It is committed with what caused it, and is then tried until it succeeds.
type Job struct {
	ID int64 `cbor:"1,keyasint"`
	// MessageID is the same on every attempt, so that the receiver can tell a repeat.
	MessageID string    `cbor:"2,keyasint"`
	Kind      JobKind   `cbor:"3,keyasint"`
	Status    JobStatus `cbor:"4,keyasint"`
	// Automatic jobs wait while automation is paused. A reviewer's do not.
	Automatic bool `cbor:"5,keyasint,omitempty"`

	CustomerID string `cbor:"6,keyasint,omitempty"`
	OrderID    int64  `cbor:"7,keyasint,omitempty"`
	HoldID     int64  `cbor:"8,keyasint,omitempty"`
	EndpointID int64  `cbor:"9,keyasint,omitempty"`

	Topic   string   `cbor:"10,keyasint,omitempty"` // a webhook's type, or a mail's subject
	To      []string `cbor:"11,keyasint,omitempty"`
	Payload string   `cbor:"12,keyasint,omitempty"`
	Erased  bool     `cbor:"13,keyasint,omitempty"`

	CreatedAt time.Time `cbor:"14,keyasint"`
	// DueAt is when to try next. While Running, it is when the attempt is presumed lost.
	DueAt   time.Time `cbor:"15,keyasint"`
	Running bool      `cbor:"16,keyasint,omitempty"`
	// Started counts the attempts begun, and Failures those that have failed since the job was last queued.
	Started  int       `cbor:"17,keyasint,omitempty"`
	Failures int       `cbor:"18,keyasint,omitempty"`
	Attempts []Attempt `cbor:"19,keyasint,omitempty"` // the latest ones

	Grounds *Grounds `cbor:"20,keyasint,omitempty"` // of a change to an order
	// Dropped is set if a person took the job out of the queue.
	Dropped *Decision `cbor:"21,keyasint,omitempty"`
}

// Attempt is one try at a job.
type Attempt struct {
	At         time.Time `cbor:"1,keyasint"`
	Succeeded  bool      `cbor:"2,keyasint,omitempty"`
	HTTPStatus int       `cbor:"3,keyasint,omitempty"`
	Detail     string    `cbor:"4,keyasint,omitempty"`
}

type EndpointFormat string

const (
	FormatWebhook EndpointFormat = "STANDARD"
	FormatSlack   EndpointFormat = "SLACK"
)

// Endpoint is an address that takes webhooks or Slack messages.
type Endpoint struct {
	ID     int64          `cbor:"1,keyasint"`
	Name   string         `cbor:"2,keyasint,omitempty"`
	Format EndpointFormat `cbor:"3,keyasint"`
	Events []EventKind    `cbor:"4,keyasint,omitempty"` // sent without any rule
	// These are encrypted, the URL too, since a Slack URL is its own password.
	URL            []byte    `cbor:"5,keyasint"`
	Secret         []byte    `cbor:"6,keyasint"`
	PreviousSecret []byte    `cbor:"7,keyasint,omitempty"`
	PreviousUntil  time.Time `cbor:"8,keyasint,omitzero"`

	CreatedAt time.Time `cbor:"9,keyasint"`
	Disabled  *Decision `cbor:"10,keyasint,omitempty"`
}
