package console

import (
	"github.com/a-h/templ"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showCustomer(v *visit) error {
	answer, err := api.CustomerSummary(v.Context(), v.id())
	if err != nil {
		return err
	}
	return showFound(v, "customer", answer.Customer, view.Customer)
}

func showCustomerOrders(v *visit) error {
	answer, err := api.CustomerOrders(v.Context(), v.id(), v.cursor())
	if err != nil {
		return err
	}
	return showFound(v, "customer", answer.Customer, view.CustomerOrders)
}

func showCustomerReturns(v *visit) error {
	answer, err := api.CustomerReturns(v.Context(), v.id(), v.cursor())
	if err != nil {
		return err
	}
	return showFound(v, "customer", answer.Customer, view.CustomerReturns)
}

func showCustomerTimeline(v *visit) error {
	answer, err := api.CustomerTimeline(v.Context(), v.id(), v.cursor())
	if err != nil {
		return err
	}
	return showFound(v, "customer", answer.Customer, view.CustomerTimeline)
}

func showFound[T any](v *visit, what string, found *T, page func(*T) templ.Component) error {
	if found == nil {
		return api.Missing(what)
	}
	return v.show(page(found))
}

func deleteNote(v *visit) error {
	if _, err := api.DeleteNote(v.Context(), v.id()); err != nil {
		return err
	}
	return v.done("Deleted the note.")
}

func setHoldThreshold(v *visit) error {
	in := &reader{visit: v}
	threshold := in.whole("threshold")
	if in.err != nil {
		return in.err
	}
	if _, err := api.SetHoldThreshold(v.Context(), v.id(), threshold); err != nil {
		return err
	}
	return v.done("Saved the hold threshold.")
}

func eraseCustomer(v *visit) error {
	answer, err := api.EraseCustomer(v.Context(), v.id())
	if err != nil {
		return err
	}
	var block string
	if answer.EraseCustomer.BlockKept {
		block = " Their block stays, without a name."
	}
	return v.doneAt("/customers", "Erased the customer, and made %s nobody’s.%s", view.Plural(answer.EraseCustomer.Orders, "order"), block)
}
