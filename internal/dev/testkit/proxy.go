package testkit

import (
	"bytes"
	"io"
	"net"
	"sync"
	"testing"

	"github.com/go-sql-driver/mysql"
)

// Proxy stands between Goodfaith and a MySQL server, on loopback, and can fail the way a network does.
type Proxy struct {
	DSN string

	mu      sync.Mutex
	down    bool
	cutAt   []byte
	queries int
}

// NewProxy starts a proxy to the server in a DSN.
func NewProxy(t testing.TB, dsn string) *Proxy {
	t.Helper()
	target, err := mysql.ParseDSN(dsn)
	Must(t, err)
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	Must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	through := target.Clone()
	through.Net, through.Addr = "tcp", listener.Addr().String()
	p := &Proxy{DSN: through.FormatDSN()}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			server, err := new(net.Dialer).DialContext(t.Context(), target.Net, target.Addr)
			if err != nil {
				_ = client.Close()
				continue
			}
			go p.pass(server, client, true)
			go p.pass(client, server, false)
		}
	}()
	return p
}

// SetDown has every connection dropped, or no longer.
func (p *Proxy) SetDown(down bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.down = down
}

// CutAt has a connection dropped in the middle of an answer, just before some text. "" ends that.
func (p *Proxy) CutAt(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.cutAt = []byte(text)
}

// Queries counts the SELECT statements that have gone through.
func (p *Proxy) Queries() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.queries
}

func (p *Proxy) pass(to, from io.ReadWriteCloser, toServer bool) {
	defer to.Close()
	defer from.Close()
	buffer := make([]byte, 1<<16)
	for {
		length, err := from.Read(buffer)
		data, open := p.inspect(buffer[:length], toServer)
		if _, writeErr := to.Write(data); err != nil || writeErr != nil || !open {
			return
		}
	}
}

func (p *Proxy) inspect(data []byte, toServer bool) (passed []byte, open bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch before, _, found := bytes.Cut(data, p.cutAt); {
	case p.down:
		return nil, false
	case toServer:
		p.queries += bytes.Count(data, []byte("\x03SELECT"))
	case found && len(p.cutAt) > 0:
		return before, false
	}
	return data, true
}
