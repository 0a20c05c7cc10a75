package outbox

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/goodfaith-dev/goodfaith/internal/platform/certs"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

var errErased = errors.New("this delivery's payload was erased with its customer")

// Deliver is the Handler of webhooks and Slack messages.
func (e *Endpoints) Deliver(ctx context.Context, job *models.Job) Result {
	endpoint, err := e.ledger.Store.View(ctx).Endpoint(job.EndpointID)
	switch {
	case err != nil:
		return Result{Err: err}
	case job.Payload == "":
		return Result{Err: errErased, Permanent: true}
	case endpoint == nil || endpoint.Disabled != nil:
		return Result{Err: errors.New("the endpoint is disabled; enable it, and replay this delivery"), Permanent: true}
	}
	request, err := e.request(ctx, endpoint, job)
	if err != nil {
		return Result{Err: err, Permanent: true}
	}
	response, err := e.client.Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		// The URL is left out, since it can hold a secret.
		return Result{Err: certs.Explain(failure.Err, request.URL.Host)}
	}
	defer response.Body.Close()
	// The body is not kept: a receiver may echo the customer's details, or be something that was never meant for us.
	_, _ = io.Copy(io.Discard, io.LimitReader(response.Body, 64<<10))

	result := Result{HTTPStatus: response.StatusCode}
	switch status := response.StatusCode; {
	case status/100 == 2:
	case status/100 == 3:
		result.Err = fmt.Errorf("answered %d, and redirects are not followed: give the endpoint its final address",
			status)
	case status == http.StatusGone:
		result.Err, result.Permanent = errors.New("answered 410 Gone, so the endpoint has been disabled"), true
		result.Then = func(c *ledger.Change) error { return disable(c, endpoint.ID) }
	default:
		result.Err = fmt.Errorf("answered %d %s", status, http.StatusText(status))
		result.RetryAfter = retryAfter(response.Header.Get("Retry-After"), e.ledger.Now())
	}
	return result
}

func (e *Endpoints) request(ctx context.Context, endpoint *models.Endpoint, job *models.Job) (*http.Request, error) {
	address, err := e.key.Unseal(endpoint.URL)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, strings.NewReader(job.Payload))
	if err != nil {
		return nil, errors.New("the endpoint's address cannot be used")
	}
	now, secrets := e.ledger.Now(), [][]byte{endpoint.Secret}
	if now.Before(endpoint.PreviousUntil) {
		secrets = append(secrets, endpoint.PreviousSecret)
	}
	signatures := make([]string, len(secrets))
	for i, sealed := range secrets {
		if signatures[i], err = e.sign(sealed, job, now); err != nil {
			return nil, err
		}
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Goodfaith")
	request.Header.Set("Webhook-Id", job.MessageID)
	request.Header.Set("Webhook-Timestamp", strconv.FormatInt(now.Unix(), 10))
	request.Header.Set("Webhook-Signature", strings.Join(signatures, " "))
	return request, nil
}

func (e *Endpoints) sign(sealed []byte, job *models.Job, now time.Time) (string, error) {
	signing, err := e.key.Unseal(sealed)
	if err != nil {
		return "", err
	}
	signer, err := standardwebhooks.NewWebhook(signing)
	if err != nil {
		return "", err
	}
	return signer.Sign(job.MessageID, now, []byte(job.Payload))
}

func disable(c *ledger.Change, id int64) error {
	endpoint, err := c.Tx.Endpoint(id)
	if err != nil || endpoint == nil {
		return err
	}
	endpoint.Disabled = &models.Decision{At: c.Now, By: "the receiver", Reason: "It answered 410 Gone."}
	return c.Tx.PutEndpoint(endpoint)
}

func retryAfter(header string, now time.Time) time.Duration {
	if at, err := http.ParseTime(header); err == nil {
		return at.Sub(now)
	}
	seconds, _ := strconv.ParseInt(header, 10, 32)
	return time.Duration(seconds) * time.Second
}

// notPublic has the non-public ranges that netip does not recognise: shared, reserved and benchmarking space, and the
// IPv6 ranges that embed an IPv4 address.
var notPublic = []netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"), netip.MustParsePrefix("100.64.0.0/10"), netip.MustParsePrefix("192.0.0.0/24"),
	netip.MustParsePrefix("198.18.0.0/15"), netip.MustParsePrefix("240.0.0.0/4"),
	netip.MustParsePrefix("::/96"), netip.MustParsePrefix("64:ff9b:1::/48"), netip.MustParsePrefix("2001::/32"),
	netip.MustParsePrefix("2002::/16"), netip.MustParsePrefix("fec0::/10"),
}

var nat64 = netip.MustParsePrefix("64:ff9b::/96")

// AllowedRanges are the private ranges that webhooks may reach.
type AllowedRanges []netip.Prefix

// ParseRanges reads CIDRs and single addresses.
func ParseRanges(texts []string) (ranges AllowedRanges, err error) {
	for _, text := range texts {
		if text = strings.TrimSpace(text); text == "" {
			continue
		}
		prefix, err := netip.ParsePrefix(text)
		if address, parseErr := netip.ParseAddr(text); parseErr == nil {
			prefix, err = address.Prefix(address.BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("GOODFAITH_WEBHOOK_ALLOW_CIDRS holds %q: write ranges such as 10.0.0.0/8, "+
				"separated by commas", text)
		}
		ranges = append(ranges, prefix)
	}
	return ranges, nil
}

// Permits reports whether an address is public or allowed.
func (a AllowedRanges) Permits(address netip.Addr) bool {
	address = address.Unmap().WithZone("")
	if nat64.Contains(address) {
		address = netip.AddrFrom4([4]byte(address.AsSlice()[12:]))
	}
	contains := func(prefix netip.Prefix) bool { return prefix.Contains(address) }
	isPublic := address.IsGlobalUnicast() && !address.IsPrivate() && !slices.ContainsFunc(notPublic, contains)
	return isPublic || slices.ContainsFunc(a, contains)
}

// client checks each address as it is dialled, after any DNS look-up. It uses no proxy, which would bypass the check.
func (a AllowedRanges) client() *http.Client {
	dialer := &net.Dialer{Timeout: 5 * time.Second, Control: func(_, address string, _ syscall.RawConn) error {
		if target, err := netip.ParseAddrPort(address); err != nil || !a.Permits(target.Addr()) {
			return errors.New("this is a private address: allow its range with GOODFAITH_WEBHOOK_ALLOW_CIDRS")
		}
		return nil
	}}
	return &http.Client{
		Transport: &http.Transport{
			DialContext: dialer.DialContext, MaxIdleConnsPerHost: attemptsPerLane, IdleConnTimeout: time.Minute,
			MaxResponseHeaderBytes: 64 << 10,
		},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		Timeout:       10 * time.Second,
	}
}
