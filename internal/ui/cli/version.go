package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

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
