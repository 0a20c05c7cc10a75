package api

import (
	"context"
	"encoding/base64"
	"slices"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/app/csv"
	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

type NamedList struct{ *models.NamedList }

func (l NamedList) Size() int { return len(l.NamedList.Entries) }

func (l NamedList) Entries(after *string, first *int) []string {
	start, found := slices.BinarySearch(l.NamedList.Entries, or(after, ""))
	if found {
		start++
	}
	return l.NamedList.Entries[start:min(start+or(first, DefaultPageSize), l.Size())]
}

func (q Queries) Lists(ctx context.Context) ([]*NamedList, error) {
	lists, err := q.Store.View(ctx).Lists()
	return mapped(lists, func(list *models.NamedList) *NamedList { return &NamedList{list} }), err
}

func (m Mutations) editList(ctx context.Context, name string, replace bool, add, remove []string) (*NamedList, error) {
	var list NamedList
	return &list, m.change(ctx, func(c *ledger.Change, by models.Actor) (err error) {
		list.NamedList, err = automation.EditList(c, name, by, func(entries map[string]bool) {
			if replace {
				clear(entries)
			}
			for _, entry := range add {
				entries[automation.ListEntry(entry)] = true
			}
			for _, entry := range remove {
				// An older version may have stored an entry that ListEntry would now spell differently.
				if !entries[entry] {
					entry = automation.ListEntry(entry)
				}
				delete(entries, entry)
			}
		})
		return err
	})
}

func (m Mutations) SetList(ctx context.Context, name string, entries []string) (*NamedList, error) {
	return m.editList(ctx, name, true, entries, nil)
}

func (m Mutations) EditList(ctx context.Context, name string, add, remove []string) (*NamedList, error) {
	return m.editList(ctx, name, false, add, remove)
}

func (m Mutations) DeleteList(ctx context.Context, name string) (bool, error) {
	return true, m.change(ctx, func(c *ledger.Change, by models.Actor) error {
		return automation.DeleteList(c, name, by)
	})
}

type ListFile struct{ Text, Base64, Encoding, Column *string }

func (f ListFile) source() (source csv.Source, err error) {
	source.Column = or(f.Column, "")
	switch {
	case (f.Text == nil) == (f.Base64 == nil):
		return source, models.Invalid("file", "needs either text or base64")
	case f.Text != nil:
		source.Data = []byte(*f.Text)
	default:
		if source.Data, err = base64.StdEncoding.DecodeString(*f.Base64); err != nil {
			return source, models.Invalid("file.base64", "is not base64: %v", err)
		}
		source.Encoding = or(f.Encoding, "")
	}
	return source, nil
}

func (m Mutations) runImport(ctx context.Context, file ListFile, job csv.Import) (_ *csv.Report, err error) {
	job.Source, err = file.source()
	if err != nil {
		return nil, err
	}
	return job.Run(ctx, m.Ledger, m.Hasher, auth.ActorOf(ctx))
}

func (m Mutations) ImportCustomers(
	ctx context.Context, list csv.Target, file ListFile, reason *string, dryRun *bool,
) (*csv.Report, error) {
	return m.runImport(ctx, file, csv.Import{Target: list, Reason: or(reason, ""), DryRun: or(dryRun, false)})
}

func (m Mutations) ImportList(ctx context.Context, name string, file ListFile, dryRun *bool) (*csv.Report, error) {
	return m.runImport(ctx, file, csv.Import{Target: csv.NamedList, Name: name, DryRun: or(dryRun, false)})
}

func (m Mutations) BlockEmail(ctx context.Context, email string, reason *string) (*Customer, error) {
	ids := []string{m.Hasher.CustomerID(email)}
	return one(m.changeCustomers(ctx, ids, func(c *ledger.Change, by models.Actor) error {
		if err := checkTypedEmail(c, ids[0], email); err != nil {
			return err
		}
		if _, err := c.Introduce(m.Hasher, []string{email}); err != nil {
			return err
		}
		return c.SetListed(ids, ledger.Blocklist, true, by, or(reason, ""))
	}))
}

// checkTypedEmail refuses a malformed email, unless orders have been placed under it.
func checkTypedEmail(c *ledger.Change, id, email string) error {
	problem := identity.EmailProblem(email)
	if problem == "" {
		return nil
	}
	known, err := c.Tx.Customer(id)
	if err != nil || (known != nil && known.Own.Stats.LiveOrders > 0) {
		return err
	}
	return models.Errorf(models.CodeInvalidInput, "email", "email cannot be blocked: %s", problem)
}
