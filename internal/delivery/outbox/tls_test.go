package outbox_test

import (
	"context"
	"crypto/tls"
	"net"
	"strings"
	"testing"
	"time"

	mail "github.com/wneessen/go-mail"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestMailOverTLS(t *testing.T) {
	t.Parallel()
	const remote = "mail.example.com"
	unknown := kit.Checked(kit.NewAuthority("Snake Oil"))(t)
	good, untrusted := trusted.Issue(t, remote, day), unknown.Issue(t, remote, day)
	for name, c := range map[string]struct {
		security kit.MailSecurity
		url      string
		failure  []string
	}{
		"a stock Postfix":   {kit.MailSecurity{TLS: untrusted}, "smtp://localhost", nil},
		"a local login":     {kit.MailSecurity{TLS: untrusted, Password: "s@me"}, "smtp://u:s%40me@127.0.0.1", nil},
		"local smtps":       {kit.MailSecurity{TLS: untrusted, Implicit: true}, "smtps://127.0.0.1", nil},
		"a remote login":    {kit.MailSecurity{TLS: good, Password: "right"}, "smtp://u:right@" + remote, nil},
		"a remote relay":    {kit.MailSecurity{TLS: good}, "smtp://" + remote, nil},
		"a needless login":  {kit.MailSecurity{TLS: good}, "smtp://u:hunter2@" + remote, []string{"takes no login"}},
		"no STARTTLS there": {kit.MailSecurity{Password: "hunter2"}, "smtp://u:hunter2@" + remote, []string{"only over TLS"}},
		"smtps by mistake":  {kit.MailSecurity{TLS: good}, "smtps://127.0.0.1", []string{"587 need smtp://"}},
		"a wrong password": {
			kit.MailSecurity{TLS: good, Password: "right"}, "smtp://u:hunter2@" + remote,
			[]string{"refused the login", "check the user and password"},
		},
		"an unknown authority": {
			kit.MailSecurity{TLS: untrusted, Password: "hunter2"}, "smtp://u:hunter2@" + remote,
			[]string{"the certificate of the mail server " + remote, "Snake Oil", "update-ca-certificates"},
		},
		"another host's certificate": {
			kit.MailSecurity{TLS: trusted.Issue(t, "other.example.com", day)}, "smtp://" + remote,
			[]string{"valid for other.example.com", "a host name that the certificate lists"},
		},
		"an expired certificate": {
			kit.MailSecurity{TLS: trusted.Issue(t, remote, -time.Hour)}, "smtp://" + remote, []string{"renew"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			q, server := newQueue(t, kit.SQLiteState), kit.NewSecureMailServer(t, c.security)
			port := server.URL[strings.LastIndex(server.URL, ":"):]
			var options []mail.Option
			if strings.HasSuffix(c.url, remote) {
				// The remote name is never looked up: the connection goes to this test's server.
				toServer := func(ctx context.Context, network, _ string) (net.Conn, error) {
					return new(net.Dialer).DialContext(ctx, network, "127.0.0.1"+port)
				}
				options = append(options, mail.WithDialContextFunc(toServer))
			}
			mailer := kit.Checked(outbox.NewMailer(c.url+port, "goodfaith@example.com", options...))(t)
			q.handler = mailer.Deliver
			job, checked := q.runAfter(0, q.add(email)), mailer.Check(t.Context())
			if c.failure == nil {
				kit.Must(t, checked)
				kit.Equal(t, job.Status, models.JobDelivered)
				kit.Equal(t, server.Await(t, 1)[0].Encrypted, true)
				return
			}
			detail := job.Attempts[0].Detail
			kit.Equal(t, []any{job.Status, len(server.All())}, []any{models.JobPending, 0})
			kit.Contains(t, detail, c.failure...)
			kit.Contains(t, checked.Error(), c.failure...)
			kit.Lacks(t, detail, "hunter2")
			kit.Equal(t, strings.Contains(detail, "password"), name == "a wrong password")
		})
	}
}

func TestWebhooksOverHTTPS(t *testing.T) {
	t.Parallel()
	g, unknown := kit.StartWithREST(t, kit.SQLiteState), kit.Checked(kit.NewAuthority("Snake Oil"))(t)
	hook := kit.NewSecureReceiver(t, trusted.Issue(t, "127.0.0.1", day), nil)
	id, secret := g.AddEndpoint(hook.URL, "")
	ping(g, id).Get("status").Is(t, `"DELIVERED"`)
	kit.Equal(t, verifies(secret, hook.Await(t, 1)[0]), true)

	for remedy, certificate := range map[string]*tls.Config{
		"update-ca-certificates": unknown.Issue(t, "127.0.0.1", day),
		"a host name that":       trusted.Issue(t, "other.example.com", day),
		"renew the certificate":  trusted.Issue(t, "127.0.0.1", -time.Hour),
	} {
		hook := kit.NewSecureReceiver(t, certificate, nil)
		id, _ := g.AddEndpoint(hook.URL+"?token=hunter2", "")
		delivery := ping(g, id).String()
		kit.Contains(t, delivery, "PENDING", "the certificate of 127.0.0.1:", remedy)
		kit.Lacks(t, delivery, "hunter2")
		kit.Equal(t, len(hook.All()), 0)
	}
}
