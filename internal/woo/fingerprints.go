package woo

import (
	"context"
	"encoding/json"
	"regexp"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (b builder) setFingerprints(order *models.Order, r *record) {
	ip, agent := plain(r.fields[fIP]), plain(r.fields[fUserAgent])
	if agent == erased {
		agent = ""
	}
	prints := &order.Fingerprints
	prints.IP, prints.UserAgent, prints.Device = b.hasher.IP(ip), b.hasher.UserAgent(agent), b.hasher.Device(ip, agent)
	prints.Payments = b.payments(r)
	order.RemoteIP = ip
	order.Traces.Network = b.networkOf(ip)
	// A marketplace gives its own mailboxes and phone numbers, which pass messages on to many buyers.
	if order.Traces.Origin != models.OriginMarketplace && !isRelayEmail(order.Email) {
		prints.Mailbox = b.hasher.Mailbox(order.Email)
		prints.Phone = b.hasher.Phone(r.personal(fPhone), order.BillingCountry)
	}
	// Staff order for others while signed in as themselves, and a connector may put all its orders under one user.
	if account := parseID(r.fields[fAccount]); !b.staff[account] && order.Traces.Origin != models.OriginMarketplace {
		prints.Account = b.hasher.Account(account)
	}
	b.setAddresses(order, r)
}

func (b builder) payments(r *record) []models.Fingerprint {
	prints := []models.Fingerprint{
		b.hasher.Card(cardFingerprint(r.fields[fCardDetails])),
		b.hasher.Payer(r.fields[fPayPalPayer]),
		b.hasher.Payer(r.fields[fPayPalStandardPayer]),
	}
	if len(b.tokens.cards) > 0 {
		used := []models.Fingerprint{b.hasher.Token(r.fields[fStripeSource]), b.hasher.Token(r.fields[fWooPaymentsMethod])}
		for _, id := range tokenIDs(r.fields[fSavedTokens]) {
			used = append(used, b.tokens.byID[id])
		}
		for _, token := range used {
			if card, saved := b.tokens.cards[token]; saved {
				prints = append(prints, token, card)
			}
		}
	}
	slices.Sort(prints)
	if prints = slices.DeleteFunc(slices.Compact(prints), func(f models.Fingerprint) bool { return f == 0 }); len(prints) == 0 {
		return nil
	}
	return prints
}

func cardFingerprint(details string) string {
	var method struct{ Card struct{ Fingerprint string } }
	if details == "" || json.Unmarshal([]byte(details), &method) != nil {
		return ""
	}
	return method.Card.Fingerprint
}

// serializedID matches one entry of a PHP list, whose ids are numbers or strings: i:0;i:7; or i:0;s:1:"7";
var serializedID = regexp.MustCompile(`i:\d+;(?:i:|s:\d+:")(\d+)"?;`)

func tokenIDs(serialized string) (ids []int64) {
	if serialized == "" {
		return nil
	}
	for _, match := range serializedID.FindAllStringSubmatch(serialized, 20) {
		ids = append(ids, parseID(match[1]))
	}
	return ids
}

// savedTokens are the payment methods that customers have saved.
type savedTokens struct {
	byID  map[int64]models.Fingerprint
	cards map[models.Fingerprint]models.Fingerprint // by token; 0 where the gateway saved no card fingerprint
}

// uselessFields lists the fields that only point at saved tokens, if there are none.
func (t savedTokens) uselessFields() []field {
	if len(t.cards) > 0 {
		return nil
	}
	return []field{fStripeSource, fWooPaymentsMethod, fSavedTokens}
}

// readTokens reads the tokens that match a condition on the table t.
func (s source) readTokens(ctx context.Context, hasher *identity.Hasher, condition string, args ...any) (savedTokens, error) {
	tokens := savedTokens{map[int64]models.Fingerprint{}, map[models.Fingerprint]models.Fingerprint{}}
	err := s.each(ctx, `SELECT t.token_id, t.token, m.meta_value FROM {}woocommerce_payment_tokens t
		LEFT JOIN {}woocommerce_payment_tokenmeta m ON m.payment_token_id = t.token_id AND `+s.exact("m.meta_key")+` = 'fingerprint'
		WHERE `+condition+` ORDER BY t.token_id, m.meta_id`, func(row row) {
		if token := hasher.Token(row[1].text()); token != 0 {
			tokens.byID[row[0].int()] = token
			if tokens.cards[token] == 0 {
				tokens.cards[token] = hasher.Card(row[2].text())
			}
		}
	}, args...)
	return tokens, err
}

// readTokensOfBatch scans the tokens' table, which has no index on the token. A scan of the shop reads it once instead.
func (b *batch) readTokensOfBatch(ctx context.Context, hasher *identity.Hasher) (savedTokens, error) {
	var tokens []string
	var ids []int64
	for _, order := range b.orders {
		ids = append(ids, tokenIDs(order.fields[fSavedTokens])...)
		for _, f := range []field{fStripeSource, fWooPaymentsMethod} {
			if token := plain(order.fields[f]); token != "" {
				tokens = append(tokens, token)
			}
		}
	}
	if len(tokens) == 0 && len(ids) == 0 {
		return savedTokens{}, nil
	}
	return b.readTokens(ctx, hasher, b.exact("t.token")+" IN ? OR t.token_id IN ?", tokens, ids)
}
