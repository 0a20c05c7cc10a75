//go:build !linux

package cli

// becomeUser does nothing, since only Linux has the service.
func becomeUser(string, string, bool) error { return nil }

func asCaller(work func() error) error { return withSudoHint(work()) }
