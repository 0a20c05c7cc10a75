//go:build !linux

package testkit

import (
	"context"
	"os/exec"
)

// Command makes a process for a test.
func Command(program string, args ...string) *exec.Cmd {
	return exec.CommandContext(context.Background(), program, args...)
}
