package disputes

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	largestWebhook     = 1 << 20
	signatureTolerance = 5 * time.Minute
)

// StripeWebhook takes Stripe's charge.dispute.* events.
type StripeWebhook struct {
	ledger    *ledger.Ledger
	secret    string
	findOrder FindOrder
	log       *slog.Logger
}

// FindOrder returns the id of the order that was paid with any of some charges or intents, or 0.
type FindOrder func(ctx context.Context, transactionIDs []string) (int64, error)

// NewStripeWebhook takes the endpoint's signing secret, which is blank if the webhook is not set up.
func NewStripeWebhook(l *ledger.Ledger, secret string, findOrder FindOrder, log *slog.Logger) StripeWebhook {
	return StripeWebhook{l, secret, findOrder, log}
}

type stripeEvent struct {
	Type    string
	Created int64
	Data    struct{ Object stripeDispute }
}

type stripeDispute struct {
	ID, Status, Reason, Currency string
	Amount, Created              int64
	Charge                       string
	PaymentIntent                string `json:"payment_intent"`
}

// Any other status is an open dispute or inquiry.
var stripeOutcomes = map[string]models.DisputeStatus{
	"won": models.DisputeWon, "lost": models.DisputeLost, "warning_closed": models.DisputeVoid,
	"prevented": models.DisputeVoid, "charge_refunded": models.DisputeVoid,
}

// Stripe returns amounts in hundredths, except in these.
var stripePlaces = map[int32]string{0: "bif clp djf gnf jpy kmf krw mga pyg rwf vnd vuv xaf xof xpf",
	3: "bhd jod kwd omr tnd"}

func (s StripeWebhook) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	status, answer := s.take(r.Context(), r.Header.Get("Stripe-Signature"),
		http.MaxBytesReader(w, r.Body, largestWebhook))
	http.Error(w, answer, status)
}

func (s StripeWebhook) take(ctx context.Context, signature string, from io.Reader) (status int, answer string) {
	if s.secret == "" {
		return http.StatusNotFound, "set GOODFAITH_STRIPE_WEBHOOK_SECRET to take Stripe's webhooks"
	}
	body, err := io.ReadAll(from)
	if err != nil {
		return http.StatusRequestEntityTooLarge, "the body is over 1 MiB, or was cut short"
	}
	if err := verify(signature, body, s.secret, s.ledger.Now()); err != nil {
		return http.StatusBadRequest, err.Error()
	}
	var event stripeEvent
	switch err := json.Unmarshal(body, &event); {
	case event.Type != "" && !strings.HasPrefix(event.Type, "charge.dispute."):
		return http.StatusOK, "ignored: not about a dispute"
	case err != nil || event.Data.Object.ID == "" || event.Data.Object.Created <= 0:
		return http.StatusBadRequest, "the body is not a Stripe event about a dispute"
	}
	orderID, err := s.findOrder(ctx, []string{event.Data.Object.Charge, event.Data.Object.PaymentIntent})
	if err == nil && orderID == 0 {
		return http.StatusOK, "ignored: no live order of this shop has that charge"
	}
	if err == nil {
		err = s.ledger.Update(ctx, func(c *ledger.Change) error { return record(c, orderID, event.report()) })
	}
	if err != nil { // Stripe tries again for three days
		s.log.Warn("cannot take a dispute from Stripe yet", "error", err)
		return http.StatusServiceUnavailable, "the order cannot be looked up now"
	}
	return http.StatusOK, "recorded"
}

func verify(header string, body []byte, signingSecret string, now time.Time) error {
	var stamp string
	var signatures []string
	for part := range strings.SplitSeq(header, ",") {
		if name, value, _ := strings.Cut(strings.TrimSpace(part), "="); name == "t" {
			stamp = value
		} else if name == "v1" {
			signatures = append(signatures, value)
		}
	}
	mac := hmac.New(sha256.New, []byte(signingSecret))
	mac.Write([]byte(stamp + "."))
	mac.Write(body)
	expected := []byte(hex.EncodeToString(mac.Sum(nil)))
	isExpected := func(signature string) bool { return hmac.Equal([]byte(signature), expected) }
	if !slices.ContainsFunc(signatures, isExpected) {
		return errors.New("the signature is missing or wrong: check GOODFAITH_STRIPE_WEBHOOK_SECRET")
	}
	if seconds, _ := strconv.ParseInt(stamp, 10, 64); now.Sub(time.Unix(seconds, 0)).Abs() > signatureTolerance {
		return errors.New("the signature is over five minutes old: check this server's clock")
	}
	return nil
}

func (e stripeEvent) report() models.DisputeReport {
	d, places := e.Data.Object, int32(2)
	for count, currencies := range stripePlaces {
		if slices.Contains(strings.Fields(currencies), d.Currency) {
			places = count
		}
	}
	report := models.DisputeReport{SentAt: time.Unix(max(e.Created, d.Created), 0), Dispute: models.Dispute{
		Status: cmp.Or(stripeOutcomes[d.Status], models.DisputeOpen), Source: models.SourceStripeWebhook,
		OpenedAt: time.Unix(d.Created, 0),
		Reason:   strings.ReplaceAll(d.Reason, "_", " "),
		Details:  models.DisputeDetails{Reference: d.ID, Amount: new(decimal.New(d.Amount, -places))},
	}}
	if report.Dispute.Status != models.DisputeOpen {
		report.Dispute.ClosedAt = report.SentAt
	}
	return report
}

// record keeps the latest report on each dispute, in whatever order the reports arrive.
func record(c *ledger.Change, orderID int64, report models.DisputeReport) error {
	order, err := c.Order(orderID)
	if err != nil {
		return err
	}
	return c.UpdateFacts(order, func(facts *models.OrderFacts) error {
		i := slices.IndexFunc(facts.Reported, func(r models.DisputeReport) bool {
			return r.Dispute.Details.Reference == report.Dispute.Details.Reference
		})
		if i < 0 {
			facts.Reported = append(facts.Reported, report)
			slices.SortStableFunc(facts.Reported, func(a, b models.DisputeReport) int {
				return a.Dispute.OpenedAt.Compare(b.Dispute.OpenedAt)
			})
			return nil
		}
		// Events have one-second resolution, and within a second a decision comes last.
		known := &facts.Reported[i]
		if report.SentAt.After(known.SentAt) ||
			(report.SentAt.Equal(known.SentAt) && known.Dispute.Status == models.DisputeOpen) {
			if report.Dispute.Status == known.Dispute.Status {
				report.Dispute.ClosedAt = known.Dispute.ClosedAt
			}
			*known = report
		}
		return nil
	})
}
