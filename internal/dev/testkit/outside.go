package testkit

import (
	"crypto/tls"
	"errors"
	"io"
	"log"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/http"
	"net/http/httptest"
	"net/mail"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/emersion/go-sasl"
	smtp "github.com/emersion/go-smtp"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
)

// Loopback lets an instance's webhooks reach servers on loopback.
func Loopback(config *app.Config) {
	config.Outside.WebhookRanges = outbox.AllowedRanges{netip.MustParsePrefix("127.0.0.0/8")}
}

// ServeREST starts the stand-in for a shop's REST API, behind any wrappers, and gives its address.
func (s *Shop) ServeREST(t testing.TB, now clock.Clock, wrappers ...func(http.Handler) http.Handler) string {
	handler := s.RESTStandIn(now.Now)
	for _, wrap := range wrappers {
		handler = wrap(handler)
	}
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

// WithREST gives an instance a key for the stand-in at an address.
func WithREST(t testing.TB, address, key string) func(*app.Config) {
	t.Helper()
	client, err := rest.New(address, key, mockshop.RESTSecret)
	Must(t, err)
	return func(config *app.Config) { config.Outside.REST = client }
}

// Notes lists an order's notes in the shop, newest first.
func (s *Shop) Notes(t T, orderID int64) (notes []string) {
	t.Helper()
	s.Change(t, time.Time{}, func(w *mockshop.Writer) { notes = w.Notes(orderID) })
	return notes
}

// Status gives an order's status in the shop.
func (s *Shop) Status(t T, orderID int64) (status string) {
	t.Helper()
	s.Change(t, time.Time{}, func(w *mockshop.Writer) { status = w.Status(orderID) })
	return status
}

// Inbox is what a server has received.
type Inbox[V any] struct {
	Arrived background.Signal
	mu      sync.Mutex
	all     []V
}

func (i *Inbox[V]) add(value V) {
	defer i.Arrived.Notify()
	i.mu.Lock()
	defer i.mu.Unlock()
	i.all = append(i.all, value)
}

// All gives what has come so far.
func (i *Inbox[V]) All() []V {
	i.mu.Lock()
	defer i.mu.Unlock()
	return slices.Clone(i.all)
}

// Await waits until some number have come, and gives them all.
func (i *Inbox[V]) Await(t testing.TB, count int) []V {
	t.Helper()
	for {
		arrived := i.Arrived.Next()
		if all := i.All(); len(all) >= count {
			return all
		}
		Receive(t, arrived)
	}
}

// Receiver is a server on loopback that takes webhooks.
type Receiver struct {
	Inbox[Response]
	URL string
}

// NewReceiver starts a receiver. answer may be nil, for 200.
func NewReceiver(t testing.TB, answer http.HandlerFunc) *Receiver {
	return NewSecureReceiver(t, nil, answer)
}

// NewSecureReceiver starts a receiver that speaks HTTPS, unless certificate is nil.
func NewSecureReceiver(t testing.TB, certificate *tls.Config, answer http.HandlerFunc) *Receiver {
	r := &Receiver{}
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, err := io.ReadAll(request.Body)
		if err != nil {
			return
		}
		r.add(Response{Header: request.Header, Body: string(body)})
		if answer != nil {
			answer(w, request)
		}
	}))
	if certificate == nil {
		server.Start()
	} else {
		server.TLS, server.Config.ErrorLog = certificate, log.New(io.Discard, "", 0)
		server.StartTLS()
	}
	t.Cleanup(func() { server.CloseClientConnections(); server.Close() })
	r.URL = server.URL + "/hook"
	return r
}

// Mail is an email as a mail program would show it.
type Mail struct {
	To            []string // from the envelope
	Header        mail.Header
	Subject, Body string
	Encrypted     bool // whether it came over TLS
}

// MailServer is an SMTP server on loopback.
type MailServer struct {
	Inbox[Mail]
	URL string
	// Refusals has, by address, the codes with which recipients are refused.
	Refusals sync.Map
}

// MailSecurity is what a mail server offers and demands.
type MailSecurity struct {
	TLS      *tls.Config // for STARTTLS
	Implicit bool        // TLS from the start, in place of STARTTLS
	Password string      // demanded of any user, if it is set
}

// NewMailServer starts a mail server with neither TLS nor a password.
func NewMailServer(t testing.TB) *MailServer {
	t.Helper()
	return NewSecureMailServer(t, MailSecurity{})
}

// NewSecureMailServer starts a mail server.
func NewSecureMailServer(t testing.TB, security MailSecurity) *MailServer {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	Must(t, err)
	m := &MailServer{URL: "smtp://" + listener.Addr().String()}
	server := smtp.NewServer(smtp.BackendFunc(func(connection *smtp.Conn) (smtp.Session, error) {
		return &mailSession{server: m, connection: connection, password: security.Password}, nil
	}))
	server.TLSConfig, server.AllowInsecureAuth = security.TLS, security.TLS == nil
	if security.Implicit {
		listener = tls.NewListener(listener, security.TLS)
	}
	server.ErrorLog = log.New(io.Discard, "", 0)
	go server.Serve(listener) //nolint:errcheck // it fails only by being closed
	t.Cleanup(func() { _ = listener.Close() })
	return m
}

// Use has an instance send its mail here.
func (m *MailServer) Use(config *app.Config) {
	config.Outside.Mailer, _ = outbox.NewMailer(m.URL, "goodfaith@example.com")
	config.Outside.PublicURL = "https://goodfaith.example.com"
}

type mailSession struct {
	server     *MailServer
	connection *smtp.Conn
	password   string
	signedIn   bool
	to         []string
}

func (s *mailSession) Reset()        { s.to = nil }
func (s *mailSession) Logout() error { return nil }

func (s *mailSession) AuthMechanisms() []string {
	if s.password == "" {
		return nil
	}
	return []string{sasl.Plain}
}

func (s *mailSession) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, _, password string) error {
		if s.signedIn = password == s.password; !s.signedIn {
			return smtp.ErrAuthFailed
		}
		return nil
	}), nil
}

func (s *mailSession) Mail(string, *smtp.MailOptions) error {
	if s.password != "" && !s.signedIn {
		return smtp.ErrAuthRequired
	}
	return nil
}

func (s *mailSession) Rcpt(to string, _ *smtp.RcptOptions) error {
	if code, refused := s.server.Refusals.Load(to); refused {
		number, _ := code.(int)
		return &smtp.SMTPError{Code: number, Message: "no such mailbox, or not now"}
	}
	s.to = append(s.to, to)
	return nil
}

func (s *mailSession) Data(data io.Reader) error {
	message, err := mail.ReadMessage(data)
	if err != nil {
		return err
	}
	body, bodyErr := io.ReadAll(quotedprintable.NewReader(message.Body))
	subject, err := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	if err := errors.Join(bodyErr, err); err != nil {
		return err
	}
	_, encrypted := s.connection.TLSConnectionState()
	s.server.add(Mail{s.to, message.Header, subject, strings.ReplaceAll(string(body), "\r\n", "\n"), encrypted})
	return nil
}
