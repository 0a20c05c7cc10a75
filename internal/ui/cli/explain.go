package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type explainCommand struct {
	Email string `arg:"" help:"The customer's billing email."`
	stateFlags
}

func (c *explainCommand) Run(ctx context.Context, env *Environment) error {
	a, err := c.openExisting(ctx, env)
	if err != nil {
		return err
	}
	defer a.Close()
	view := a.Store.View(ctx)
	progress, err := view.Progress()
	if err != nil {
		return err
	}
	if !progress.Imported() {
		return errors.New("the first import is not done: run `goodfaith sync`")
	}
	id, asOf := a.Hasher.CustomerID(c.Email), progress.SyncedAt.UTC().Format(time.RFC3339)
	customer, err := view.Customer(id)
	if err != nil {
		return err
	}
	if customer == nil {
		return fmt.Errorf("no customer had the billing email %q at the last sync, %s", c.Email, asOf)
	}
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return err
	}
	writeScore(env.Stdout, scorer, customer)
	found, err := explain.LoadConcerns(view, customer)
	if err != nil {
		return err
	}
	for _, concern := range found {
		fmt.Fprintln(env.Stdout, "Concern:", printable(concern.Reason))
	}
	if err := writeLinks(env.Stdout, view, id); err != nil {
		return err
	}
	fmt.Fprintf(env.Stdout, "\nAs of %s.\n", asOf)
	return nil
}

func writeScore(out io.Writer, scorer *engine.Scorer, customer *models.Customer) {
	stats, rating := customer.Own.Stats, customer.Rating()
	fmt.Fprintln(out, printable(strings.TrimSpace(customer.Name+" <"+customer.Email+">")))
	fmt.Fprintf(out, "Score %d, %s. %s\n", rating.Score, explain.Standing(customer), scorer.Explain(customer))
	if block := customer.Block; block != nil {
		fmt.Fprintln(out, printable(fmt.Sprintf("Blocked by %s on %s. %s", block.By,
			block.At.UTC().Format(time.DateOnly), block.Reason)))
	}
	fmt.Fprintf(out, "Counted orders: %d, worth %s %s. Returned: %d, worth %s %[3]s.\n",
		stats.Orders, stats.OrderValue.StringFixed(2), scorer.Shop().Currency,
		stats.RefundedOrders, stats.RefundValue.StringFixed(2))
	if risk := customer.Own.ReturnRisk; risk.Score > 0 {
		fmt.Fprintf(out, "Return risk %d, %s.\n", risk.Score, risk.Tier)
	}
	if compared := customer.Own.Unusual; compared.Known() {
		fmt.Fprintf(out, "%s. Unusualness %d.\n", compared, compared.Unusualness)
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for i, signal := range customer.Signals() {
		if i == 0 {
			fmt.Fprintln(table)
		}
		fmt.Fprintf(table, "%+5d\t%s\t%s\n", signal.Points, signal.Code, printable(signal.Reason))
		if signal.Arithmetic != "" {
			fmt.Fprintf(table, "\t\t%s\n", printable(signal.Arithmetic))
		}
	}
	_ = table.Flush()
}

func writeLinks(out io.Writer, view store.View, id string) error {
	links, err := view.Links([]string{id})
	if err != nil || len(links[id]) == 0 {
		return err
	}
	var ids []string
	for _, link := range links[id] {
		ids = append(ids, link.LinkedID)
	}
	others, err := view.Customers(ids)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\nLinked accounts:")
	for _, link := range links[id] {
		via := explain.KindsInWords(link.Via())
		if link.Dismissal != nil {
			via += " (dismissed)"
		}
		if other := others[link.LinkedID]; other != nil {
			score, standing := other.Rating().Score, explain.Standing(other)
			fmt.Fprintf(table, "%5d\t%s\t%s\t%s\n", score, standing, printable(other.Email), via)
		}
	}
	return errors.Join(err, table.Flush())
}

// printable keeps a shopper's text from driving the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
