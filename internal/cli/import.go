package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/sheets"
)

type importCommand struct {
	List     string `arg:"" help:"blocklist, allowlist, or lists.NAME for a named list."`
	File     string `arg:"" help:"A CSV file or a plain column, or - for standard input."`
	Column   string `env:"GOODFAITH_IMPORT_COLUMN" help:"The column's heading or number, if it cannot be told."`
	Encoding string `env:"GOODFAITH_IMPORT_ENCODING" placeholder:"windows-1252" help:"The file's code page, if it is not UTF-8 or UTF-16."`
	Reason   string `env:"GOODFAITH_IMPORT_REASON" help:"For the record."`
	DryRun   bool   `env:"GOODFAITH_IMPORT_DRY_RUN" help:"Only report what would be done."`
	stateFlags
}

func (c *importCommand) Run(ctx context.Context, env *Environment) (err error) {
	job := sheets.Import{Source: sheets.Source{Encoding: c.Encoding, Column: c.Column}, Target: sheets.Target(strings.ToUpper(c.List)), Reason: c.Reason, DryRun: c.DryRun}
	if name, isNamed := strings.CutPrefix(c.List, "lists."); isNamed {
		job.Target, job.Name = sheets.NamedList, name
	} else if job.Target != sheets.Blocklist && job.Target != sheets.Allowlist {
		return fmt.Errorf("there is no list %q: write blocklist, allowlist or lists.NAME", c.List)
	}
	if job.Data, err = c.read(env.Stdin); err != nil {
		return err
	}
	a, err := c.openExisting(ctx, env)
	if err != nil {
		return err
	}
	defer a.Close()
	report, err := job.Run(ctx, a.Ledger, a.Hasher, commandLine)
	if err != nil {
		return err
	}
	for _, row := range slices.Concat(report.Skipped, report.Rejected) {
		fmt.Fprintf(env.Stderr, "line %d: %q: %s\n", row.Line, row.Value, row.Reason)
	}
	verb := map[bool]string{false: "Added", true: "Would add"}[c.DryRun]
	fmt.Fprintf(env.Stdout, "%s %d; %d were there already; %d were rejected.\n", verb, report.Added, report.Unchanged, len(report.Rejected))
	return nil
}

func (c *importCommand) read(from io.Reader) ([]byte, error) {
	if c.File != "-" {
		file, err := os.Open(c.File)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		from = file
	}
	return io.ReadAll(io.LimitReader(from, sheets.LargestFile+1))
}
