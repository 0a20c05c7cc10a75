package e2e

import (
	"errors"
	"fmt"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// wpRESTShop is a REST API with two keys, a processing order, a trashed one and a refund.
type wpRESTShop struct {
	url                    string
	readWrite, readOnly    wpKey
	order, trashed, refund int64
}

// The other tests of holds trust the stand-in, so it must answer as WooCommerce does.
func TestWordPressAnswersAsTheStandInDoes(t *testing.T) {
	shop := openWordPress(t)
	placed := shop.orders("place", wpEmail(), "processing", "processing", "completed")
	shop.orders("trash", fmt.Sprint(placed[1].ID))
	refund := shop.orders("refund", fmt.Sprint(placed[2].ID))[0].RefundIDs[0]
	t.Run("WooCommerce", wpRESTShop{shop.URL, shop.Manager.ReadWrite, shop.Manager.ReadOnly, placed[0].ID, placed[1].ID, refund}.check)

	mock := kit.SQLiteShop(t, models.StorageHPOS)
	standIn := wpRESTShop{
		url: mock.ServeREST(t, clock.NewManual(kit.SampleTime)), readWrite: wpKey{mockshop.RESTKey, mockshop.RESTSecret}, readOnly: wpKey{mockshop.RESTReadOnlyKey, mockshop.RESTSecret},
	}
	mock.Change(t, kit.SampleTime, func(w *mockshop.Writer) {
		placed := kit.PlaceMany(w, 3, kit.Order(pat))
		standIn.order, standIn.trashed, standIn.refund = placed[0].ID, placed[1].ID, w.Return(placed[2], "")
		w.SetStatus(standIn.order, "processing", "")
		w.SetStatus(standIn.trashed, "trash", "")
	})
	t.Run("stand-in", standIn.check)
}

func (s wpRESTShop) check(t *testing.T) {
	const (
		unknown = 999_999_999
		denied  = "401 woocommerce_rest_authentication_error"
		noOrder = " woocommerce_rest_shop_order_invalid_id"
	)
	ctx, writer, reader := t.Context(), s.readWrite.at(t, s.url), s.readOnly.at(t, s.url)
	wrongSecret, wrongKey := wpKey{s.readWrite.Key, "cs_wrong"}.at(t, s.url), wpKey{"ck_wrong", s.readWrite.Secret}.at(t, s.url)
	said := func(value any, err error) string {
		if refusal, ok := errors.AsType[*rest.Error](err); ok {
			return fmt.Sprint(refusal.Status, " ", refusal.Code)
		}
		kit.Must(t, err)
		if order, ok := value.(rest.Order); ok {
			return fmt.Sprintf("{%s %s}", order.Status, order.HoldMeta.Text)
		}
		return fmt.Sprint(value)
	}
	hasNote := func(client *rest.Client, id int64, text string) (bool, error) {
		notes, err := client.Notes(ctx, id)
		return notes.Contain(text), err
	}
	// The requests are sent in this order, and each sees what those before it did.
	for _, c := range []struct{ request, got, want string }{
		{"read", said(writer.Order(ctx, s.order)), "{processing }"},
		{"hold", said(writer.SetStatus(ctx, s.order, "on-hold", rest.HoldMeta{Text: "a"})), "{on-hold a}"},
		{"hold again", said(writer.SetStatus(ctx, s.order, "on-hold", rest.HoldMeta{Text: "b"})), "{on-hold b}"},
		{"mark", said(writer.SetStatus(ctx, s.order, "", rest.HoldMeta{Text: "b"})), "{on-hold b}"},
		{
			"set an unknown status",
			said(writer.SetStatus(ctx, s.order, "lost", rest.HoldMeta{Text: "c"})), "400 rest_invalid_param",
		},
		{
			"write with a read-only key",
			said(reader.SetStatus(ctx, s.order, "processing", rest.HoldMeta{Text: "c"})), denied,
		},
		{"read with a read-only key", said(reader.Order(ctx, s.order)), "{on-hold b}"},
		{
			"release", said(writer.SetStatus(ctx, s.order, "processing", rest.HoldMeta{Text: "b released"})),
			"{processing b released}",
		},
		{"cancel", said(writer.SetStatus(ctx, s.order, "cancelled", rest.HoldMeta{Text: "d x"})), "{cancelled d x}"},
		{"read an unknown order", said(writer.Order(ctx, unknown)), "404" + noOrder},
		{
			"hold an unknown order",
			said(writer.SetStatus(ctx, unknown, "on-hold", rest.HoldMeta{Text: "a"})), "400" + noOrder,
		},
		{"read a refund", said(writer.Order(ctx, s.refund)), "404" + noOrder},
		{"hold a refund", said(writer.SetStatus(ctx, s.refund, "on-hold", rest.HoldMeta{Text: "a"})), "400" + noOrder},
		{"read a trashed order", said(writer.Order(ctx, s.trashed)), "{trash }"},
		{
			"hold a trashed order",
			said(writer.SetStatus(ctx, s.trashed, "on-hold", rest.HoldMeta{Text: "a"})), "{on-hold a}",
		},
		{"look for a note", said(hasNote(writer, s.order, "[1234]")), "false"},
		{"add a note", said("added", writer.AddNote(ctx, s.order, "<b>Zoë</b> & co [1234]")), "added"},
		{"find the note", said(hasNote(reader, s.order, "&lt;b&gt;Zoë&lt;/b&gt; &amp; co [1234]")), "true"},
		{"add a note with a read-only key", said("added", reader.AddNote(ctx, s.order, "x")), denied},
		{"add a note to an unknown order", said("added", writer.AddNote(ctx, unknown, "x")), "404 woocommerce_rest_order_invalid_id"},
		{"read an unknown order's notes", said(hasNote(writer, unknown, "x")), "404" + noOrder},
		{"check the key", said("writes", writer.Check(ctx)), "writes"},
		{"check a read-only key", said("writes", reader.Check(ctx)), denied},
		{"use a wrong secret", said(wrongSecret.Order(ctx, s.order)), denied},
		{"use an unknown key", said(wrongKey.Order(ctx, s.order)), denied},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %q, want %q", c.request, c.got, c.want)
		}
	}
}
