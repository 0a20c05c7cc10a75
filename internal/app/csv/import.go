package csv

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Target is the list that values go into.
type Target string

// The targets.
const (
	Blocklist Target = "BLOCKLIST"
	Allowlist Target = "ALLOWLIST"
	NamedList Target = "NAMED_LIST"
)

// Import is a list to take in.
type Import struct {
	Source
	Target       Target
	Name, Reason string
	DryRun       bool
}

// Report says what an import did, or would do.
type Report struct {
	Added, Unchanged  int
	Rejected, Skipped []Rejection
}

var errDryRun = errors.New("a dry run is rolled back")

// Run adds to a list, in one transaction. It never removes anything, and leaves alone whoever is on the opposite list.
func (i Import) Run(ctx context.Context, l *ledger.Ledger, hasher *identity.Hasher, by models.Actor) (report *Report, err error) {
	if i.Emails = i.Target != NamedList; i.Emails == (i.Name != "") {
		return nil, models.Invalid("name", "is needed for a named list, and only for that")
	}
	column, err := ReadColumn(i.Source)
	if err != nil {
		return nil, err
	}
	err = l.Update(ctx, func(c *ledger.Change) (err error) {
		report = &Report{Unchanged: column.Repeats, Rejected: slices.Clone(column.Rejected), Skipped: column.Skipped}
		if i.Emails {
			err = i.listCustomers(c, hasher, column, report, by)
		} else {
			err = i.extendList(c, column.Values, report, by)
		}
		if err == nil && i.DryRun {
			return errDryRun
		}
		return err
	})
	if errors.Is(err, errDryRun) {
		return report, nil
	}
	return report, err
}

func (i Import) extendList(c *ledger.Change, values []string, report *Report, by models.Actor) error {
	_, err := automation.EditList(c, i.Name, by, func(entries map[string]bool) {
		before := len(entries)
		for _, value := range values {
			entries[value] = true
		}
		report.Added = len(entries) - before
	})
	report.Unchanged += len(values) - report.Added
	return err
}

func (i Import) listCustomers(c *ledger.Change, hasher *identity.Hasher, column *Column, report *Report, by models.Actor) error {
	ids, err := c.Introduce(hasher, column.Values)
	if err != nil {
		return err
	}
	customers, err := c.Tx.Customers(ids)
	if err != nil {
		return err
	}
	list, added := ledger.Blocklist, []string{}
	if i.Target == Allowlist {
		list = ledger.Allowlist
	}
	var confirmed []string // a person's list adopts what a rule had decided
	for n, id := range ids {
		switch customer := customers[id]; {
		case !customer.Blocked() && !customer.Allowlisted():
			added = append(added, id)
		case customer.Blocked() == (list == ledger.Blocklist):
			report.Unchanged++
			confirmed = append(confirmed, id)
		default:
			report.Rejected = append(report.Rejected, Rejection{column.Lines[n], column.Values[n], "this customer is on the opposite list; change that on their profile"})
		}
	}
	report.Added = len(added)
	slices.SortFunc(report.Rejected, func(a, b Rejection) int { return a.Line - b.Line })
	// An old list is history, and must not set off a rule or a webhook for each of its rows.
	reason := cmp.Or(i.Reason, "Imported from a list.")
	return c.AsHistory(func() error { return c.SetListed(slices.Concat(added, confirmed), list, true, by, reason) })
}
