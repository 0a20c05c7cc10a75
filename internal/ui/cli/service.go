package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/goodfaith-dev/goodfaith/internal/platform/systemd"
)

const (
	unitName         = "goodfaith.service"
	dataDirVariable  = "GOODFAITH_DATA_DIR"
	wpConfigVariable = "GOODFAITH_WP_CONFIG"
	defaultDataDir   = "goodfaith-data"
)

// identifying are the variables that say which installation a command works on.
var identifying = []string{
	dataDirVariable, "GOODFAITH_STATE_DSN", "GOODFAITH_SHOP_DSN", wpConfigVariable, "GOODFAITH_TABLE_PREFIX",
}

// findService returns the installed service, or nil if there is none or the command has no use for it.
func (env *Environment) findService(command *kong.Context) *systemd.Service {
	if name := command.Command(); name == "demo" || name == "version" {
		return nil
	}
	service, err := systemd.Load(env.UnitDirs, unitName)
	if err != nil && len(givenIdentity(command)) == 0 {
		fmt.Fprintf(env.Stderr, "Not using the settings of %s (%v).%s\n", unitName, err, sudoHint(err))
	}
	if service != nil {
		resolvePaths(service)
	}
	return service
}

// adoptSettings sets those of the service's variables that the caller has not set.
//
// A caller who names another shop or database gets none of them. A mixture could import a staging shop into the live
// database, or hold live orders for it.
func (env *Environment) adoptSettings(service *systemd.Service, command *kong.Context) error {
	given := givenIdentity(command)
	for variable, value := range given {
		if value != service.Variables[variable] {
			return nil
		}
	}
	for variable, value := range service.Variables {
		if _, isSet := os.LookupEnv(variable); !isSet {
			if err := os.Setenv(variable, value); err != nil {
				return fmt.Errorf("set %s from %s: %w", variable, unitName, err)
			}
		}
	}
	if len(given) == 0 {
		fmt.Fprintf(env.Stderr, "Using the settings of %s.\n", unitName)
	}
	return nil
}

// adoptUser has root act as the service's user, if the command works in the service's data folder.
func adoptUser(service *systemd.Service, command *kong.Context) error {
	dataDir, flags := service.Variables[dataDirVariable], command.Flags()
	i := slices.IndexFunc(flags, func(flag *kong.Flag) bool { return slices.Contains(flag.Envs, dataDirVariable) })
	if i < 0 {
		return nil
	}
	if used, _ := filepath.Abs(flags[i].Target.String()); used != dataDir {
		return nil
	}
	flags[i].Target.SetString(dataDir) // the service's user may be barred from the folder where a relative path starts
	createsData := slices.Contains([]string{"serve", "sync", "restore"}, command.Selected().Name)
	if err := becomeUser(service.User, dataDir, createsData); err != nil {
		return fmt.Errorf("cannot act as %s, the user of %s: %w", service.User, unitName, err)
	}
	return nil
}

// givenIdentity returns the identifying settings that the caller gave, as variables or as flags. Paths are absolute.
func givenIdentity(command *kong.Context) map[string]string {
	given := map[string]string{}
	for _, variable := range identifying {
		if value, isSet := os.LookupEnv(variable); isSet {
			given[variable] = value
		}
	}
	for _, step := range command.Path {
		if flag := step.Flag; flag != nil && len(flag.Envs) > 0 && slices.Contains(identifying, flag.Envs[0]) {
			given[flag.Envs[0]] = flag.Target.String()
		}
	}
	here, _ := os.Getwd() // without it, a relative path matches none of the service's
	makeAbsolute(given, here)
	return given
}

// resolvePaths makes the service's paths mean the same from any folder.
func resolvePaths(service *systemd.Service) {
	service.Variables[dataDirVariable] = cmp.Or(service.Variables[dataDirVariable], defaultDataDir)
	makeAbsolute(service.Variables, cmp.Or(service.WorkingDirectory, "/"))
}

func makeAbsolute(variables map[string]string, base string) {
	for _, variable := range []string{dataDirVariable, wpConfigVariable} {
		if path := variables[variable]; filepath.IsAbs(path) {
			variables[variable] = filepath.Clean(path)
		} else if path != "" {
			variables[variable] = filepath.Join(base, path)
		}
	}
}

// sudoHint returns a sentence to add to an error that root would not have met, or else "".
func sudoHint(err error) string {
	if !errors.Is(err, fs.ErrPermission) || os.Getuid() <= 0 {
		return ""
	}
	name := fmt.Sprint(os.Getuid())
	if caller, err := user.Current(); err == nil {
		name = caller.Username
	}
	return fmt.Sprintf(" The user %s lacks the permission: run the command as root, with sudo.", name)
}

// withSudoHint adds sudoHint to an error.
func withSudoHint(err error) error {
	if hint := sudoHint(err); hint != "" {
		return fmt.Errorf("%w.%s", err, hint)
	}
	return err
}

func openAsCaller(path string) (file *os.File, err error) {
	err = asCaller(func() (err error) {
		file, err = os.Open(path)
		return err
	})
	return file, err
}
