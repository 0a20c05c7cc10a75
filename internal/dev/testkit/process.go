package testkit

import (
	"bufio"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/app"
)

// Build builds the product, and gives the binary's path.
func Build(t testing.TB) string {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "goodfaith")
	build := Command("go", "build", "-o", binary, ".")
	build.Dir, build.Env = Path(""), append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return binary
}

// StateFlags are the command line for a state.
func StateFlags(state app.StateConfig) []string {
	return []string{"--data-dir", state.DataDir, "--state-dsn", state.DSN, "--secret-key", state.SecretKey}
}

// Server is `goodfaith serve` in a process of its own, on the real clock.
type Server struct {
	Client
	Log     Inbox[string]
	Process *os.Process
	wait    func() error
}

var servingAt = regexp.MustCompile(`msg=serving address=(\S+)`)

// Serve returns once the server listens. Its webhooks may reach loopback.
func Serve(t testing.TB, binary, shopDSN string, state app.StateConfig, flags ...string) *Server {
	t.Helper()
	command := Command(binary, slices.Concat(
		[]string{"serve", "--listen", "127.0.0.1:0", "--admin-key", AdminKey, "--webhook-allow-cidrs", "127.0.0.0/8", "--shop-dsn", shopDSN}, StateFlags(state), flags)...)
	log, err := command.StderrPipe()
	Must(t, err)
	Must(t, command.Start())
	s, address, ended := &Server{Process: command.Process}, make(chan string, 1), make(chan struct{})
	s.wait = sync.OnceValue(func() error { <-ended; return command.Wait() })
	t.Cleanup(s.Kill)
	go func() {
		defer close(ended)
		defer close(address)
		for lines := bufio.NewScanner(log); lines.Scan(); {
			s.Log.add(lines.Text())
			if match := servingAt.FindStringSubmatch(lines.Text()); match != nil {
				address <- match[1]
			}
		}
	}()
	if s.Client = (Client{t, Receive(t, address), AdminKey}); s.URL == "" {
		t.Fatalf("the server did not start: %q", s.Log.All())
	}
	return s
}

// AwaitLog waits for a line of the log with some text.
func (s *Server) AwaitLog(text string) {
	s.T.Helper()
	for count := 1; !strings.Contains(s.Log.Await(s.T, count)[count-1], text); {
		count++
	}
}

// Kill ends the process without warning.
func (s *Server) Kill() { _, _ = s.Process.Kill(), s.wait() }

// Stop sends SIGTERM, and gives the error of an exit that is not clean.
func (s *Server) Stop() error { return errors.Join(s.Process.Signal(syscall.SIGTERM), s.wait()) }
