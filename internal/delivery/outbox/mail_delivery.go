package outbox

import (
	"context"
	"errors"
	"fmt"
	"net/textproto"
	"slices"
	"strings"

	mail "github.com/wneessen/go-mail"
	"github.com/wneessen/go-mail/smtp"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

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
	client, err := mail.NewClient(m.host, m.options...)
	if err != nil {
		return Result{Err: err}
	}
	session, err := client.DialToSMTPClientWithContext(ctx)
	if err != nil {
		return Result{Err: err}
	}
	defer func() {
		_ = session.Quit() // a failure to say goodbye undoes nothing
		_ = session.Close()
	}()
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
		return Result{Err: err, Permanent: isFinal(err)}
	}
	var refused, reasons []string
	final := true
	for _, to := range job.To {
		if err := offer(session, to); err != nil {
			refused = append(refused, to)
			reasons = append(reasons, fmt.Sprintf("%s was refused: %v", to, err))
			final = final && isFinal(err)
		}
	}
	if len(refused) == len(job.To) {
		return Result{Err: errors.New(strings.Join(reasons, "; ")), Permanent: final}
	}
	if err := writeMessage(session, message); err != nil {
		return Result{Err: err, Permanent: isFinal(err)}
	}
	if len(refused) == 0 {
		return Result{}
	}
	detail := strings.ToValidUTF8(fmt.Sprintf("%.400s", strings.Join(reasons, "; ")), "?")
	return Result{
		Detail: detail + ". The others have the mail, and the refused have a delivery of their own.",
		Then:   func(c *ledger.Change) error { return splitOff(c, job.ID, refused) },
	}
}

func offer(session *smtp.Client, to string) error {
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

// isFinal reports whether the server has said that another try is of no use.
func isFinal(err error) bool {
	reply, isReply := errors.AsType[*textproto.Error](err)
	return isReply && reply.Code >= 500
}

// splitOff moves the refused recipients to a job of their own. That is tried again, given up and replayed like any
// other, and nobody gets the mail twice.
func splitOff(c *ledger.Change, id int64, refused []string) error {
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
