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

type Target string

const (
	Blocklist Target = "BLOCKLIST"
	Allowlist Target = "ALLOWLIST"
	NamedList Target = "NAMED_LIST"
)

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
	// AssumedEncoding is the code page in which the file was read, if the file is not Unicode and none was named.
	AssumedEncoding string
}

// update runs work in a transaction, which a dry run rolls back.
func update(ctx context.Context, l *ledger.Ledger, dryRun bool, work func(*ledger.Change) error) error {
	errDryRun := errors.New("a dry run is rolled back")
	err := l.Update(ctx, func(c *ledger.Change) error {
		if err := work(c); err != nil || !dryRun {
			return err
		}
		return errDryRun
	})
	if errors.Is(err, errDryRun) {
		return nil
	}
	return err
}

// Run adds to a list, in one transaction. It never removes anything, and leaves alone whoever is on the opposite list.
func (i Import) Run(
	ctx context.Context, l *ledger.Ledger, hasher *identity.Hasher, by models.Actor,
) (report *Report, err error) {
	i.Emails = i.Target != NamedList
	if i.Emails == (i.Name != "") {
		return nil, models.Invalid("name", "is needed for a named list, and only for that")
	}
	column, err := ReadColumn(i.Source)
	if err != nil {
		return nil, err
	}
	err = update(ctx, l, i.DryRun, func(c *ledger.Change) error {
		report = &Report{Unchanged: column.Repeats, Rejected: slices.Clone(column.Rejected), Skipped: column.Skipped}
		report.AssumedEncoding = i.assumedEncoding()
		if i.Emails {
			return i.listCustomers(c, hasher, column, report, by)
		}
		return i.extendList(c, column.Values, report, by)
	})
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

func (i Import) listCustomers(
	c *ledger.Change, hasher *identity.Hasher, column *Column, report *Report, by models.Actor,
) error {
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
			report.Rejected = append(report.Rejected, Rejection{column.Lines[n], column.Values[n],
				"this customer is on the opposite list; change that on their profile"})
		}
	}
	report.Added = len(added)
	slices.SortFunc(report.Rejected, func(a, b Rejection) int { return a.Line - b.Line })
	// An old list is history, and must not set off a rule or a webhook for each of its rows.
	reason := cmp.Or(i.Reason, "Imported from a list.")
	return c.AsHistory(func() error { return c.SetListed(slices.Concat(added, confirmed), list, true, by, reason) })
}
