package cli

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"time"
)

type healthcheckCommand struct {
	listenFlag
	Ready bool `env:"GOODFAITH_HEALTHCHECK_READY" help:"Also require the first import to be done."`
}

func (c *healthcheckCommand) Run(ctx context.Context, env *Environment) error {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	url := "http://" + reachable(c.Listen) + "/healthz"
	if c.Ready {
		url = "http://" + reachable(c.Listen) + "/readyz"
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return fmt.Errorf("GOODFAITH_LISTEN is not a host:port: %w", err)
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return fmt.Errorf("%s does not answer (%w): check that `goodfaith serve` is running, and GOODFAITH_LISTEN", url, err)
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(io.LimitReader(response.Body, 200))
	answer := printable(strings.TrimSpace(string(body)))
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answers %s: %s", url, response.Status, answer)
	}
	fmt.Fprintln(env.Stdout, answer)
	return nil
}

// reachable turns an address that stands for every interface into one that can be dialled.
func reachable(address string) string {
	if host, port, err := net.SplitHostPort(address); err == nil && (host == "" || net.ParseIP(host).IsUnspecified()) {
		return net.JoinHostPort("127.0.0.1", port)
	}
	return address
}
