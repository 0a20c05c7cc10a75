package testkit

import (
	"context"
	"os/exec"
	"syscall"
)

// Command makes a process that ends with the test binary, even if that panics or times out.
func Command(program string, args ...string) *exec.Cmd {
	command := exec.CommandContext(context.Background(), program, args...)
	command.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return command
}
