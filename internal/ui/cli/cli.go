// Package cli is the command line.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"runtime"
	"runtime/debug"

	"github.com/alecthomas/kong"

	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/platform/systemd"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Environment is what a command takes from the process.
type Environment struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Clock          clock.Clock
	// UnitDirs are the folders in which to look for the systemd service whose settings the commands use.
	UnitDirs []string

	log *slog.Logger
}

type commands struct {
	LogLevel  slog.Level `help:"debug, info, warn or error." default:"info"`
	LogFormat string     `help:"text or json." enum:"text,json" default:"text"`

	Demo        demoCommand        `cmd:"" help:"Make up a shop and serve it, with no set-up."`
	Serve       serveCommand       `cmd:"" help:"Serve the API and keep up with the shop."`
	Sync        syncCommand        `cmd:"" help:"Import and score once, then exit."`
	Explain     explainCommand     `cmd:"" help:"Print a customer's score, signal by signal."`
	Doctor      doctorCommand      `cmd:"" help:"Check the set-up, and say how to mend what is wrong."`
	Export      exportCommand      `cmd:"" help:"Write customers or holds as CSV."`
	Import      importCommand      `cmd:"" help:"Add a CSV file to the blocklist, the allowlist or a named list."`
	Backup      backupCommand      `cmd:"" help:"Write the embedded state and its key to a file."`
	Restore     restoreCommand     `cmd:"" help:"Put a backup into an empty data folder."`
	Keys        keysCommand        `cmd:"" help:"Create, list and revoke API keys."`
	Healthcheck healthcheckCommand `cmd:"" help:"Exit with 0 if the server on this host answers."`
	Version     versionCommand     `cmd:"" help:"Print the version."`
}

var commandLine = models.Actor{Name: "command line"}

// Exit codes.
const (
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// Run runs one command, and returns the process's exit code.
func Run(ctx context.Context, args []string, env Environment) int {
	var root commands
	helped := false
	parser := kong.Must(&root,
		kong.Name("goodfaith"), kong.Description("Customer trust scoring and automation for WooCommerce shops."),
		kong.DefaultEnvars("GOODFAITH"), kong.Writers(env.Stdout, env.Stderr), kong.Exit(func(int) { helped = true }),
		kong.BindTo(ctx, (*context.Context)(nil)), kong.Bind(&env), kong.Vars{"dataDir": defaultDataDir})
	if len(args) == 0 {
		args = []string{"--help"}
	}
	command, err := parser.Parse(args)
	if helped {
		return 0
	}
	var service *systemd.Service
	if err == nil {
		service = env.findService(command)
	}
	if service != nil {
		if err = env.adoptSettings(service, command); err == nil {
			command, err = parser.Parse(args)
		}
	}
	if err != nil {
		fmt.Fprintf(env.Stderr, "goodfaith: %v\nRun \"goodfaith --help\" for the commands and their flags.\n", err)
		return exitUsage
	}

	options := &slog.HandlerOptions{Level: root.LogLevel}
	env.log = slog.New(slog.NewTextHandler(env.Stderr, options))
	if root.LogFormat == "json" {
		env.log = slog.New(slog.NewJSONHandler(env.Stderr, options))
	}
	if service != nil {
		err = adoptUser(service, command)
	}
	if err == nil {
		err = command.Run()
	}
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil || errors.Is(err, context.Canceled):
		fmt.Fprintln(env.Stderr, "goodfaith: interrupted; what was done so far is kept")
		return exitInterrupted
	default:
		fmt.Fprintf(env.Stderr, "goodfaith: %v\n", err)
		return exitFailed
	}
}

// version is set by the linker in a release build.
var version string

type versionCommand struct{}

func (*versionCommand) Run(env *Environment) error {
	name := version
	if info, known := debug.ReadBuildInfo(); name == "" && known {
		name = info.Main.Version
	}
	fmt.Fprintf(env.Stdout, "goodfaith %s (%s, state format %d)\n", name, runtime.Version(), store.LatestVersion())
	return nil
}
