package console

import (
	"maps"
	"slices"
)

// Routes lists the patterns of the routes for visitors who are signed in.
func Routes() []string { return slices.Sorted(maps.Keys(routes)) }
