package csv_test

import (
	"bytes"
	stdcsv "encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/csv"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/store/storetest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// These tests do without testkit: beside this package's internal tests, it would have Go compile the server twice.

var december = time.Date(2026, time.December, 1, 0, 0, 0, 0, time.UTC)

// exported returns one column of an export, sorted.
func exported(t *testing.T, state *store.Store, request csv.Request, heading string) (cells []string) {
	t.Helper()
	write, err := csv.Prepare(state.View(t.Context()), request, december)
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if err := write(&file); err != nil {
		t.Fatal(err)
	}
	rows, err := stdcsv.NewReader(strings.NewReader(strings.TrimPrefix(file.String(), "\uFEFF"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		cells = append(cells, row[slices.Index(rows[0], heading)])
	}
	slices.Sort(cells)
	return cells
}

// withCustomers stores flagged serial returners with equal scores, and a hold and a block for each.
func withCustomers(t *testing.T, count int, edit func(*models.Customer, *models.Hold)) (*store.Store, []string) {
	t.Helper()
	state, emails := storetest.Open(t), make([]string, count)
	err := state.Update(t.Context(), func(tx store.Tx) error {
		var customers []store.CustomerChange
		var blocks []*models.Block
		for i := range count {
			id, customer := int64(i+1), models.NewCustomer(fmt.Sprintf("%08x", i))
			emails[i] = fmt.Sprintf("p%04d@example.com", i)
			customer.Email, customer.Flag, customer.Own.ReturnRisk.Score = emails[i], &models.Decision{}, 80
			hold := &models.Hold{ID: id, CustomerID: customer.ID, CreatedAt: december}
			edit(customer, hold)
			customers = append(customers, store.CustomerChange{After: customer})
			blocks = append(blocks, &models.Block{ID: id, CustomerID: customer.ID})
			if err := tx.PutHold(hold); err != nil {
				return err
			}
		}
		return errors.Join(tx.PutCustomers(customers), tx.PutBlocks(blocks))
	})
	if err != nil {
		t.Fatal(err)
	}
	return state, emails
}

func TestEveryExportGoesOnPastItsPagesOfFiveHundred(t *testing.T) {
	t.Parallel()
	for _, count := range []int{500, 1001} {
		state, emails := withCustomers(t, count, func(*models.Customer, *models.Hold) {})
		for _, name := range csv.Names {
			heading := "Email"
			if name == "blocks" {
				heading = "Customer"
			}
			if got := exported(t, state, csv.Request{Name: name}, heading); !slices.Equal(got, emails) {
				t.Errorf("the export of %d %s has %d rows, or the wrong ones", count, name, len(got))
			}
		}
	}
}

func TestAnExportKeepsToItsMonthAndItsThreshold(t *testing.T) {
	t.Parallel()
	january := december.AddDate(0, 1, 0)
	moments := []time.Time{december.Add(-time.Second), december, january.Add(-time.Second), january}
	state, emails := withCustomers(t, len(moments), func(customer *models.Customer, hold *models.Hold) {
		hold.CreatedAt, customer.Own.ReturnRisk.Score = moments[hold.ID-1], 77+int(hold.ID)
	})
	for request, want := range map[csv.Request][]string{
		{Name: "holds"}:                   emails[1:3],
		{Name: "holds", Month: "2026-11"}: emails[:1],
		{Name: "serial-returners"}:        emails[2:],
	} {
		if got := exported(t, state, request, "Email"); !slices.Equal(got, want) {
			t.Errorf("%+v gives %v, want %v", request, got, want)
		}
	}
}

func TestTheLimitsOnAList(t *testing.T) {
	t.Parallel()
	for what, c := range map[string]struct {
		limit  int
		column string
		text   func(size int) string
	}{
		"bytes":                {16 << 20, "", func(n int) string { return "a" + strings.Repeat("\n", n-1) }},
		"rows":                 {100_000, "", func(n int) string { return strings.Repeat("a\n", n) }},
		"an entry's length":    {320, "", func(n int) string { return strings.Repeat("a", n) }},
		"rows up to a heading": {10, "Who", func(n int) string { return strings.Repeat("Title\n", n-1) + "Who\na" }},
	} {
		for _, size := range []int{c.limit, c.limit + 1} {
			column, err := csv.ReadColumn(csv.Source{Data: []byte(c.text(size)), Column: c.column})
			if taken := err == nil && len(column.Values) == 1; taken != (size == c.limit) {
				t.Errorf("%s: with %d, taken is %t and the error %v", what, size, taken, err)
			}
		}
	}
}
