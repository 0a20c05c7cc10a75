package cli

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/app/csv"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

type importCommand struct {
	List     string `arg:"" help:"blocklist, allowlist, lists.NAME for a named list, or blocks.KIND for values to block."`
	File     string `arg:"" help:"A CSV file or a plain column, or - for standard input."`
	Column   string `env:"GOODFAITH_IMPORT_COLUMN" help:"The column's heading or number, if it cannot be told."`
	Encoding string `env:"GOODFAITH_IMPORT_ENCODING" placeholder:"windows-1250" help:"The file's code page, if it is not UTF-8, UTF-16 or Windows-1252."`
	Reason   string `env:"GOODFAITH_IMPORT_REASON" help:"For the record."`
	DryRun   bool   `env:"GOODFAITH_IMPORT_DRY_RUN" help:"Only report what would be done."`
	stateFlags
}

func (c *importCommand) Run(ctx context.Context, env *Environment) error {
	run, err := c.importer()
	if err != nil {
		return err
	}
	data, err := c.read(env.Stdin)
	if err != nil {
		return err
	}
	a, err := c.openExisting(ctx, env)
	if err != nil {
		return err
	}
	defer a.Close()
	report, err := run(ctx, a, csv.Source{Data: data, Encoding: c.Encoding, Column: c.Column})
	if err != nil {
		return err
	}
	for _, row := range slices.Concat(report.Skipped, report.Rejected) {
		fmt.Fprintf(env.Stderr, "line %d: %q: %s\n", row.Line, row.Value, row.Reason)
	}
	if report.AssumedEncoding != "" {
		fmt.Fprintf(env.Stderr, "The file is not UTF-8, and was read as %s. For another code page, give --encoding.\n",
			report.AssumedEncoding)
	}
	verb := map[bool]string{false: "Added", true: "Would add"}[c.DryRun]
	fmt.Fprintf(env.Stdout,
		"%s %d; %d were there already; %d were rejected.\n", verb, report.Added, report.Unchanged, len(report.Rejected))
	return nil
}

type importer func(context.Context, *app.App, csv.Source) (*csv.Report, error)

func (c *importCommand) importer() (importer, error) {
	if name, isBlocks := strings.CutPrefix(c.List, "blocks."); isBlocks {
		return c.blockImporter(models.BlockKind(strings.ToUpper(name)))
	}
	job := csv.Import{Target: csv.Target(strings.ToUpper(c.List)), Reason: c.Reason, DryRun: c.DryRun}
	if name, isNamed := strings.CutPrefix(c.List, "lists."); isNamed {
		job.Target, job.Name = csv.NamedList, name
	} else if job.Target != csv.Blocklist && job.Target != csv.Allowlist {
		return nil, fmt.Errorf("there is no list %q: write blocklist, allowlist, lists.NAME or blocks.KIND", c.List)
	}
	return func(ctx context.Context, a *app.App, source csv.Source) (*csv.Report, error) {
		job.Source = source
		return job.Run(ctx, a.Ledger, a.Hasher, commandLine)
	}, nil
}

func (c *importCommand) blockImporter(kind models.BlockKind) (importer, error) {
	if !blocks.IsKind(kind) {
		return nil, fmt.Errorf("there is no list %q: the kinds are address, phone, account, payment, ip_range and "+
			"email_domain", c.List)
	}
	return func(ctx context.Context, a *app.App, source csv.Source) (*csv.Report, error) {
		parser, err := blocks.NewParser(a.Store.View(ctx), a.Hasher, "")
		if err != nil {
			return nil, err
		}
		terms := ledger.Terms{By: commandLine, Reason: c.Reason}
		job := csv.BlockImport{Source: source, Kind: kind, Parser: parser, Terms: terms, DryRun: c.DryRun}
		return job.Run(ctx, a.Ledger)
	}, nil
}

func (c *importCommand) read(from io.Reader) ([]byte, error) {
	if c.File != "-" {
		file, err := openAsCaller(c.File)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		from = file
	}
	return io.ReadAll(io.LimitReader(from, csv.LargestFile+1))
}

type exportCommand struct {
	Name       string `arg:"" enum:"customers,flagged,serial-returners,holds,blocks" help:"customers, flagged, serial-returners, holds or blocks."`
	Filter     string `env:"GOODFAITH_EXPORT_FILTER" placeholder:"JSON" help:"A CustomerFilter, such as {\"segments\": [\"RISK\"]}."`
	Month      string `env:"GOODFAITH_EXPORT_MONTH" placeholder:"2026-11" help:"The month of the holds. By default, this one."`
	Semicolons bool   `env:"GOODFAITH_EXPORT_SEMICOLONS" help:"Write semicolons and decimal commas, as Excel expects in much of Europe."`
	stateFlags
}

func (c *exportCommand) Run(ctx context.Context, env *Environment) error {
	a, err := c.openExisting(ctx, env)
	if err != nil {
		return err
	}
	defer a.Close()
	request := csv.Request{Name: c.Name, Filter: c.Filter, Month: c.Month, Semicolons: c.Semicolons}
	write, err := csv.Prepare(a.Store.View(ctx), request, a.Ledger.Now())
	if err != nil {
		return err
	}
	return write(env.Stdout)
}
