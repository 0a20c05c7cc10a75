package outbox

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	netmail "net/mail"
	"net/textproto"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	mail "github.com/wneessen/go-mail"
	"github.com/wneessen/go-mail/smtp"

	"github.com/goodfaith-dev/goodfaith/internal/platform/certs"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mailTimeout = 10 * time.Second

// Mailer sends email over SMTP. A nil Mailer fails every job, and says why.
type Mailer struct {
	host, from string
	port       int
	options    []mail.Option
}

// NewMailer reads the settings, and gives nil if no server is named.
//
// smtps:// is TLS from the start. smtp:// uses STARTTLS where the server offers it, and insists on it before sending
// a password to another host. Any options are passed on to the mail library.
func NewMailer(address, from string, options ...mail.Option) (*Mailer, error) {
	if address == "" {
		return nil, nil
	}
	parsed, err := url.Parse(address)
	if err != nil || parsed.Hostname() == "" || (parsed.Scheme != "smtp" && parsed.Scheme != "smtps") {
		return nil, errors.New("GOODFAITH_SMTP_URL must be like smtp://user:password@host:587 or " +
			"smtps://user:password@host:465")
	}
	if _, err := netmail.ParseAddress(from); err != nil {
		return nil, fmt.Errorf("GOODFAITH_MAIL_FROM is %q, but sending mail needs an address such as "+
			"goodfaith@example.com", from)
	}
	m := &Mailer{host: parsed.Hostname(), from: from}
	port, policy := 587, mail.TLSOpportunistic
	if parsed.Scheme == "smtps" {
		port, m.options = 465, append(m.options, mail.WithSSL())
	}
	if given, err := strconv.Atoi(parsed.Port()); err == nil {
		port = given
	}
	isLocal := strings.EqualFold(m.host, "localhost") || net.ParseIP(m.host).IsLoopback()
	if isLocal {
		// Debian's Postfix offers STARTTLS with a self-signed certificate, and loopback cannot be intercepted.
		m.options = append(m.options, mail.WithTLSConfig(&tls.Config{InsecureSkipVerify: true}))
	}
	if password, has := parsed.User.Password(); has {
		method := mail.SMTPAuthAutoDiscover
		policy = mail.TLSMandatory
		if isLocal {
			policy, method = mail.TLSOpportunistic, mail.SMTPAuthPlainNoEnc
		}
		m.options = append(m.options, mail.WithSMTPAuth(method), mail.WithUsername(parsed.User.Username()),
			mail.WithPassword(password))
	}
	m.options = append(m.options, mail.WithPort(port), mail.WithTLSPolicy(policy), mail.WithTimeout(mailTimeout))
	m.port, m.options = port, append(m.options, options...)
	if _, err := mail.NewClient(m.host, m.options...); err != nil {
		return nil, fmt.Errorf("GOODFAITH_SMTP_URL: %w", err)
	}
	return m, nil
}

// Check connects and signs in, and sends nothing.
func (m *Mailer) Check(ctx context.Context) error {
	session, err := m.connect(ctx)
	if err == nil {
		hangUp(session)
	}
	return err
}

// connect returns a session that is signed in, or an error that names the step that failed.
func (m *Mailer) connect(ctx context.Context) (*smtp.Client, error) {
	client, err := mail.NewClient(m.host, m.options...)
	if err != nil {
		return nil, err
	}
	session, err := client.DialToSMTPClientWithContext(ctx)
	if err != nil {
		return nil, m.explain(err)
	}
	return session, nil
}

// credentialsInvalid is the reply to a wrong user or password, in RFC 4954.
const credentialsInvalid = 535

func (m *Mailer) explain(err error) error {
	server := "the mail server " + net.JoinHostPort(m.host, strconv.Itoa(m.port))
	reply, isReply := errors.AsType[*textproto.Error](err)
	// The library has no error values for a server that lacks an extension.
	says := func(text string) bool { return strings.Contains(err.Error(), text) }
	switch {
	case certs.Refused(err):
		return fmt.Errorf("%w. If the server is on this machine, call it localhost in GOODFAITH_SMTP_URL",
			certs.Explain(err, server))
	case isReply && reply.Code == credentialsInvalid:
		return fmt.Errorf("%s refused the login (%w): check the user and password in GOODFAITH_SMTP_URL", server, err)
	case says("does not support STARTTLS"):
		return fmt.Errorf("%s does not offer STARTTLS, and Goodfaith signs in only over TLS: "+
			"use its port 587, or smtps:// and port 465, in GOODFAITH_SMTP_URL", server)
	case says("does not support SMTP AUTH"):
		return fmt.Errorf("%s takes no login: write GOODFAITH_SMTP_URL as smtp://host:port, "+
			"or use the server's port 587", server)
	case isReply:
		return fmt.Errorf("%s refused the session: %w", server, err)
	}
	return fmt.Errorf("cannot connect to %s (%w): check the host and port in GOODFAITH_SMTP_URL. "+
		"Port 465 needs smtps://, and ports 25 and 587 need smtp://", server, err)
}

// hangUp ignores errors, since a mail is sent even if QUIT fails.
func hangUp(session *smtp.Client) {
	_ = session.Quit()
	_ = session.Close()
}

var errNoMailServer = errors.New(
	"no mail server is set: set GOODFAITH_SMTP_URL and GOODFAITH_MAIL_FROM, and replay this delivery")

// Deliver is the Handler of emails. It speaks to the server step by step, since the library's own sending gives up on
// all recipients when one is refused.
func (m *Mailer) Deliver(ctx context.Context, job *models.Job) Result {
	switch {
	case m == nil:
		return Result{Err: errNoMailServer, Permanent: true}
	case job.Payload == "":
		return Result{Err: errErased, Permanent: true}
	}
	message, err := m.compose(job)
	if err != nil {
		return Result{Err: err, Permanent: true}
	}
	session, err := m.connect(ctx)
	if err != nil {
		return Result{Err: err}
	}
	defer hangUp(session)
	if err := session.UpdateDeadline(mailTimeout); err != nil {
		return Result{Err: err}
	}
	return send(session, message, job)
}

func (m *Mailer) compose(job *models.Job) (*mail.Msg, error) {
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	if err := message.From(m.from); err != nil {
		return nil, err
	}
	message.Subject(job.Topic)
	message.SetMessageIDWithValue(job.MessageID + "@goodfaith.invalid")
	message.SetDateWithValue(job.CreatedAt)
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(mail.TypeTextPlain, job.Payload)
	message.ToIgnoreInvalid(job.To...)
	return message, nil
}

func send(session *smtp.Client, message *mail.Msg, job *models.Job) Result {
	from, err := message.GetSender(false)
	if err != nil {
		return Result{Err: err, Permanent: true}
	}
	if err := session.Mail(from); err != nil {
		return Result{Err: err, Permanent: isPermanent(err)}
	}
	var refused, reasons []string
	final := true
	for _, to := range job.To {
		if err := addRecipient(session, to); err != nil {
			refused = append(refused, to)
			reasons = append(reasons, fmt.Sprintf("%s was refused: %v", to, err))
			final = final && isPermanent(err)
		}
	}
	if len(refused) == len(job.To) {
		return Result{Err: errors.New(strings.Join(reasons, "; ")), Permanent: final}
	}
	if err := writeMessage(session, message); err != nil {
		return Result{Err: err, Permanent: isPermanent(err)}
	}
	if len(refused) == 0 {
		return Result{}
	}
	detail := strings.ToValidUTF8(fmt.Sprintf("%.400s", strings.Join(reasons, "; ")), "?")
	return Result{
		Detail: detail + ". The others have the mail, and the refused have a delivery of their own.",
		Then:   func(c *ledger.Change) error { return splitRefused(c, job.ID, refused) },
	}
}

func addRecipient(session *smtp.Client, to string) error {
	envelope := mail.NewMsg()
	if err := envelope.To(to); err != nil {
		return &textproto.Error{Code: 501, Msg: err.Error()}
	}
	addresses, err := envelope.GetRecipients()
	if err != nil {
		return err
	}
	return session.Rcpt(addresses[0])
}

func writeMessage(session *smtp.Client, message *mail.Msg) error {
	body, err := session.Data()
	if err != nil {
		return err
	}
	if _, err := message.WriteTo(body); err != nil {
		return err
	}
	return body.Close()
}

// isPermanent reports whether the mail server has said that a retry would fail too.
func isPermanent(err error) bool {
	reply, isReply := errors.AsType[*textproto.Error](err)
	return isReply && reply.Code >= 500
}

// splitRefused moves the refused recipients to a job of their own. That job is retried and replayed like any other, and
// nobody gets the mail twice.
func splitRefused(c *ledger.Change, id int64, refused []string) error {
	job, err := c.Tx.Job(id)
	if err != nil || job == nil {
		return err
	}
	rest := *job
	rest.To, rest.DueAt = refused, c.Now
	rest.Started, rest.Failures, rest.Attempts = 0, 0, nil
	if _, err := Enqueue(c, rest); err != nil {
		return err
	}
	job.To = slices.DeleteFunc(job.To, func(to string) bool { return slices.Contains(refused, to) })
	return c.Tx.PutJob(job)
}
