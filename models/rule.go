package models

import "time"

// Trigger is the kind of event on which a rule is evaluated.
type Trigger string

const (
	TriggerScoreChanged        Trigger = "SCORE_CHANGED"
	TriggerSegmentChanged      Trigger = "SEGMENT_CHANGED"
	TriggerReturnRiskChanged   Trigger = "RETURN_RISK_TIER_CHANGED"
	TriggerOrderPlaced         Trigger = "ORDER_PLACED"
	TriggerOrderAccepted       Trigger = "ORDER_ACCEPTED"
	TriggerOrderStatusChanged  Trigger = "ORDER_STATUS_CHANGED"
	TriggerOrderRefunded       Trigger = "ORDER_REFUNDED"
	TriggerOrderCancelled      Trigger = "ORDER_CANCELLED"
	TriggerOrderAlert          Trigger = "ORDER_ALERT"
	TriggerDisputeOpened       Trigger = "DISPUTE_OPENED"
	TriggerDisputeClosed       Trigger = "DISPUTE_CLOSED"
	TriggerLinkFound           Trigger = "LINK_FOUND"
	TriggerShippingAnomaly     Trigger = "SHIPPING_ANOMALY"
	TriggerBlocked             Trigger = "BLOCKED"
	TriggerUnblocked           Trigger = "UNBLOCKED"
	TriggerAllowlisted         Trigger = "ALLOWLISTED"
	TriggerAllowlistRemoved    Trigger = "REMOVED_FROM_ALLOWLIST"
	TriggerCardTestingAttack   Trigger = "CARD_TESTING_ATTACK"
	TriggerSchedule            Trigger = "SCHEDULE"
	TriggerCheckout            Trigger = "CHECKOUT"
	TriggerWithdrawalRequested Trigger = "WITHDRAWAL_REQUESTED"
)

type RuleMode string

// A rule in shadow mode only records what it would do.
const (
	ModeLive   RuleMode = "LIVE"
	ModeShadow RuleMode = "SHADOW"
	ModeOff    RuleMode = "OFF"
)

type ActionKind string

const (
	ActionHold      ActionKind = "HOLD"
	ActionCancel    ActionKind = "CANCEL"
	ActionOrderNote ActionKind = "ORDER_NOTE"
	ActionBlock     ActionKind = "BLOCK"
	ActionAllowlist ActionKind = "ALLOWLIST"
	ActionTag       ActionKind = "TAG"
	ActionFlag      ActionKind = "FLAG"
	ActionEmail     ActionKind = "EMAIL"
	ActionSlack     ActionKind = "SLACK"
	ActionWebhook   ActionKind = "WEBHOOK"
	ActionRefuse    ActionKind = "REFUSE"
	ActionWithhold  ActionKind = "WITHHOLD"
	ActionChallenge ActionKind = "CHALLENGE"
)

// Action is one thing that a rule does. Which fields it uses depends on its kind.
type Action struct {
	Kind       ActionKind `cbor:"1,keyasint"`
	Text       string     `cbor:"2,keyasint,omitempty"` // a reason, a note or a message
	To         []string   `cbor:"3,keyasint,omitempty"`
	Tags       []string   `cbor:"4,keyasint,omitempty"`
	EndpointID int64      `cbor:"5,keyasint,omitempty"`
	Gateways   []string   `cbor:"6,keyasint,omitempty"`
}

// RuleDefinition is what a merchant writes.
type RuleDefinition struct {
	Name            string   `cbor:"1,keyasint"`
	Trigger         Trigger  `cbor:"2,keyasint"`
	Condition       string   `cbor:"3,keyasint"`
	Actions         []Action `cbor:"4,keyasint"`
	Mode            RuleMode `cbor:"5,keyasint"`
	CooldownSeconds int      `cbor:"6,keyasint,omitempty"`
	Schedule        string   `cbor:"7,keyasint,omitempty"`
	HourlyLimit     int      `cbor:"8,keyasint"`
}

// RuleVersion is a rule as one edit left it.
type RuleVersion struct {
	RuleDefinition `cbor:"1,keyasint"`
	Version        int      `cbor:"2,keyasint"`
	Saved          Decision `cbor:"3,keyasint"`
}

// Rule is a rule's latest version, with how it is running.
type Rule struct {
	RuleVersion `cbor:"1,keyasint"`
	ID          int64 `cbor:"2,keyasint"`
	Deleted     bool  `cbor:"3,keyasint,omitempty"`
	// Pause is set when the rule has stopped itself at its hourly limit, which is counted from CountingSince.
	Pause         *Decision `cbor:"4,keyasint,omitempty"`
	CountingSince int64     `cbor:"5,keyasint,omitempty"` // an evaluation's id

	LastRunAt  time.Time `cbor:"6,keyasint,omitzero"`
	RunThrough *string   `cbor:"7,keyasint,omitempty"` // the last customer of a scheduled run that is under way
	// Run counts the outcomes so far of the scheduled run that is under way.
	Run RunCounts `cbor:"8,keyasint,omitzero"`
	// Failure is the latest error of this version, if it has had one.
	Failure *Decision `cbor:"9,keyasint,omitempty"`
}

// RunCounts say how the evaluations of one scheduled run ended.
type RunCounts struct {
	Fired     int `cbor:"1,keyasint,omitempty"`
	Idle      int `cbor:"2,keyasint,omitempty"` // matched, with nothing left to do
	HeldBack  int `cbor:"3,keyasint,omitempty"` // matched, during a cooldown or a pause
	Unmatched int `cbor:"4,keyasint,omitempty"`
	Failed    int `cbor:"5,keyasint,omitempty"`
}

type Outcome string

const (
	OutcomeFired   Outcome = "FIRED"
	OutcomeSkipped Outcome = "SKIPPED"
	OutcomeFailed  Outcome = "FAILED"
)

// Evaluation records how one rule was evaluated on one event.
type Evaluation struct {
	ID         int64          `cbor:"1,keyasint"`
	RuleID     int64          `cbor:"2,keyasint"`
	Version    int            `cbor:"3,keyasint"`
	Mode       RuleMode       `cbor:"4,keyasint"`
	Trigger    Trigger        `cbor:"5,keyasint"`
	At         time.Time      `cbor:"6,keyasint"`
	CustomerID string         `cbor:"7,keyasint,omitempty"`
	OrderID    int64          `cbor:"8,keyasint,omitempty"`
	Outcome    Outcome        `cbor:"9,keyasint"`
	Reason     string         `cbor:"10,keyasint"`
	Clauses    []Clause       `cbor:"11,keyasint,omitempty"`
	Actions    []ActionResult `cbor:"12,keyasint,omitempty"`
	// Severe is set if it counts toward the rule's hourly limit.
	Severe bool `cbor:"13,keyasint,omitempty"`
	// Reference is that of the checkout, for the trigger CHECKOUT.
	Reference string `cbor:"14,keyasint,omitempty"`

	// At most one of these says why the evaluation was skipped. Entries from earlier releases have only their Reason.
	ConditionFalse bool               `cbor:"15,keyasint,omitempty"`
	CooldownUntil  time.Time          `cbor:"16,keyasint,omitzero"`
	Unlogged       *UnloggedCheckouts `cbor:"17,keyasint,omitempty"`
}

// UnloggedCheckouts counts the checkouts that a rule's log left out during a rush.
type UnloggedCheckouts struct {
	Since   time.Time `cbor:"1,keyasint"`
	Total   int       `cbor:"2,keyasint"`
	Matched int       `cbor:"3,keyasint,omitempty"`
}

// Clause is one comparison in a condition, with what it saw.
type Clause struct {
	Source string        `cbor:"1,keyasint"`
	Holds  *bool         `cbor:"2,keyasint,omitempty"` // nil if it could not be evaluated
	Values []ClauseValue `cbor:"3,keyasint,omitempty"`
	// Negated is set for a clause in a negated group, such as a in !(a && b). Holds is still the clause's own result.
	Negated bool `cbor:"4,keyasint,omitempty"`
}

// Supports reports whether the clause's result is a reason for a result of the whole condition.
func (c Clause) Supports(result bool) bool {
	return c.Holds != nil && (*c.Holds != c.Negated) == result
}

// ClauseValue is one field's value, as JSON.
type ClauseValue struct {
	Field string `cbor:"1,keyasint"`
	Value string `cbor:"2,keyasint"`
}

type ActionStatus string

const (
	ActionDone      ActionStatus = "DONE"
	ActionQueued    ActionStatus = "QUEUED"
	ActionSimulated ActionStatus = "SIMULATED"
	ActionSkipped   ActionStatus = "SKIPPED"
	ActionFailed    ActionStatus = "FAILED"
)

// ActionResult is what an action did to one subject. A queued action continues in its job or its hold.
type ActionResult struct {
	Kind   ActionKind   `cbor:"1,keyasint"`
	Status ActionStatus `cbor:"2,keyasint"`
	Detail string       `cbor:"3,keyasint"`
	JobID  int64        `cbor:"4,keyasint,omitempty"`
	HoldID int64        `cbor:"5,keyasint,omitempty"`
	// OrderID is the order that the job is about.
	OrderID int64 `cbor:"6,keyasint,omitempty"`
}

// NamedList is a set of values that rules can refer to.
type NamedList struct {
	Name    string   `cbor:"1,keyasint"`
	Entries []string `cbor:"2,keyasint"` // in lower case, sorted
	Saved   Decision `cbor:"3,keyasint"`
}
