package outbox

import (
	"context"
	"errors"
	"fmt"
	"net"
	netmail "net/mail"
	"net/url"
	"strconv"
	"time"

	mail "github.com/wneessen/go-mail"
)

const mailTimeout = 10 * time.Second

// Mailer sends email over SMTP. A nil Mailer fails every job, and says why.
type Mailer struct {
	host, from string
	options    []mail.Option
}

// NewMailer reads the settings, and gives nil if no server is named.
//
// smtps:// is TLS from the start. smtp:// uses STARTTLS where the server offers it, and insists on it before sending
// a password to another host.
func NewMailer(address, from string) (*Mailer, error) {
	if address == "" {
		return nil, nil
	}
	parsed, err := url.Parse(address)
	if err != nil || parsed.Hostname() == "" || (parsed.Scheme != "smtp" && parsed.Scheme != "smtps") {
		return nil, errors.New("GOODFAITH_SMTP_URL must be like smtp://user:password@host:587 or smtps://user:password@host:465")
	}
	if _, err := netmail.ParseAddress(from); err != nil {
		return nil, fmt.Errorf("GOODFAITH_MAIL_FROM is %q, but sending mail needs an address such as goodfaith@example.com", from)
	}
	m := &Mailer{host: parsed.Hostname(), from: from}
	port, policy := 587, mail.TLSOpportunistic
	if parsed.Scheme == "smtps" {
		port, m.options = 465, append(m.options, mail.WithSSL())
	}
	if given, err := strconv.Atoi(parsed.Port()); err == nil {
		port = given
	}
	if password, has := parsed.User.Password(); has {
		method := mail.SMTPAuthAutoDiscover
		if policy = mail.TLSMandatory; m.host == "localhost" || net.ParseIP(m.host).IsLoopback() {
			policy, method = mail.TLSOpportunistic, mail.SMTPAuthPlainNoEnc
		}
		m.options = append(m.options, mail.WithSMTPAuth(method), mail.WithUsername(parsed.User.Username()), mail.WithPassword(password))
	}
	m.options = append(m.options, mail.WithPort(port), mail.WithTLSPolicy(policy), mail.WithTimeout(mailTimeout))
	if _, err := mail.NewClient(m.host, m.options...); err != nil {
		return nil, fmt.Errorf("GOODFAITH_SMTP_URL: %w", err)
	}
	return m, nil
}

// Check connects and signs in, and sends nothing.
func (m *Mailer) Check(ctx context.Context) error {
	client, err := mail.NewClient(m.host, m.options...)
	if err == nil {
		err = client.DialWithContext(ctx)
	}
	if err != nil {
		return fmt.Errorf("%w: check the host, port, user and password in GOODFAITH_SMTP_URL", err)
	}
	return client.Close()
}
