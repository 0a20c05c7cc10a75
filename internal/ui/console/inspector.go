package console

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

// A rule can be tried before it has a name.
const unnamed = "Unnamed rule"

func showInspector(v *visit) error {
	customerID, orderID, err := subjectOf(v)
	if err != nil {
		return err
	}
	answer, err := api.Evaluations(v.Context(), customerID, orderID, optional[api.Outcome](v, "outcome"), v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Inspector(answer.Evaluations))
}

// subjectOf reads the input that takes a customer's email or an order's number. Both ids are nil if it is blank.
func subjectOf(v *visit) (customerID, orderID *string, err error) {
	subject := strings.TrimPrefix(v.text("subject"), "#")
	if subject == "" {
		return nil, nil, nil
	}
	if _, err := strconv.ParseUint(subject, 10, 63); err == nil {
		return nil, &subject, nil
	}
	answer, err := api.CustomerByEmail(v.Context(), subject)
	if err != nil {
		return nil, nil, err
	}
	if answer.Customer == nil {
		return nil, nil, api.Invalid("subject", "no customer has the email %.100s", subject)
	}
	return &answer.Customer.Id, nil, nil
}

func testRule(v *visit) error {
	input, err := validRule(v, cmp.Or(v.text("name"), unnamed))
	if err != nil {
		return err
	}
	customerID, orderID, err := subjectOf(v)
	if err != nil {
		return err
	}
	if customerID == nil && orderID == nil && input.Trigger != api.TriggerCardTestingAttack {
		return api.Invalid("subject", "give a customer’s email or an order’s number")
	}
	answer, err := api.TestRule(v.Context(), input, customerID, orderID)
	if err != nil {
		return err
	}
	return v.showPart("Test", view.RuleTest(answer.TestRule))
}

func backtestRule(v *visit) error {
	input, err := validRule(v, cmp.Or(v.text("name"), unnamed))
	in := &reader{visit: v, err: err}
	days := in.wholeOr("days", 365)
	if in.err != nil {
		return in.err
	}
	answer, err := api.BacktestRule(v.Context(), input, days)
	if err != nil {
		return err
	}
	return v.showPart("Backtest", view.Backtest(answer.BacktestRule))
}
