package models

import "github.com/shopspring/decimal"

// TriggerWithdrawalRequested has a rule evaluated at EventWithdrawalRequested.
const TriggerWithdrawalRequested Trigger = "WITHDRAWAL_REQUESTED"

// ReturnAction is what to do about a return that is asked for. None refuses it.
type ReturnAction string

// The actions, from the quickest to the most careful.
const (
	ReturnRefundAtOnce ReturnAction = "REFUND_AT_ONCE"
	ReturnInspectFirst ReturnAction = "INSPECT_FIRST"
	ReturnReview       ReturnAction = "REVIEW"
)

// ReturnAdvice is an action with its reasons, the weightiest first.
type ReturnAdvice struct {
	Action  ReturnAction
	Reasons []string
}

// Label is the action in a few words.
func (a ReturnAdvice) Label() string {
	switch a.Action {
	case ReturnInspectFirst:
		return "Inspect first"
	case ReturnReview:
		return "Review"
	}
	return "Refund at once"
}

// ReturnAdviceSettings say which goods are worth inspecting, whatever the customer's returns.
type ReturnAdviceSettings struct {
	InspectValue decimal.Decimal `json:"inspectValue" range:"0,1e15"`
	LateDays     int             `json:"lateDays" range:"14,3650"`
}
