package rest_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestAGoodKeyWorksBehindAnyHost(t *testing.T) {
	t.Parallel()
	strip := func(r *http.Request) { r.Header.Del("Authorization") }
	for name, host := range map[string]struct {
		tls    bool
		home   string
		meddle func(*http.Request)
	}{
		"plain HTTP":            {},
		"HTTPS":                 {tls: true},
		"a container":           {home: "https://shop.example.com"},
		"a stripped header":     {tls: true, home: "https://shop.example.com", meddle: strip},
		"a proxy that hides it": {tls: true, meddle: func(r *http.Request) { r.TLS = nil }},
	} {
		shop := kit.SQLiteShop(t, models.StorageHPOS)
		var id int64
		shop.Change(t, kit.SampleTime, func(w *mockshop.Writer) {
			w.SetOption("home", host.home)
			id = w.Place(kit.Order("pat@example.com")).ID
		})
		api := shop.RESTStandIn(time.Now)
		server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			_, _, basic := r.BasicAuth()
			showsSecret := (basic && !host.tls) || strings.Contains(r.URL.RawQuery, mockshop.RESTSecret)
			if showsSecret || r.Method == http.MethodPut {
				t.Errorf("%s: %s %s shows the secret, or would not pass a firewall", name, r.Method, r.URL)
			}
			if host.meddle != nil {
				host.meddle(r)
			}
			api.ServeHTTP(w, r)
		}))
		if host.tls {
			server.StartTLS()
		} else {
			server.Start()
		}
		t.Cleanup(server.Close)
		client := func(key, secret string) *rest.Client {
			c, err := rest.New(server.URL, key, secret)
			kit.Must(t, err)
			c.Transport = server.Client().Transport
			return c
		}

		writer := client(mockshop.RESTKey, mockshop.RESTSecret)
		reader := client(mockshop.RESTReadOnlyKey, mockshop.RESTSecret)
		changed, err := writer.SetStatus(t.Context(), id, "on-hold", rest.HoldMeta{Text: "a"})
		kit.Must(t, err)
		kit.Equal(t, changed.Status, "on-hold")
		kit.Contains(t, reader.Check(t.Context()).Error(), "write permissions")
		kit.Contains(t, client(mockshop.RESTKey, "cs_wrong").Check(t.Context()).Error(), "401", "GOODFAITH_SHOP_SECRET")
	}
}

func TestNotesTellAGatewayFromAPerson(t *testing.T) {
	t.Parallel()
	const moved, earlier = "2026-12-01T10:00:00", "2026-12-01T09:58:00"
	order := rest.Order{
		TransactionID: "ch_12345678", HoldMeta: rest.HoldMeta{LastNote: 5}, ModifiedAt: kit.SampleTime.Add(10 * time.Hour),
	}
	system := func(id int64, at, text string) rest.Note {
		return rest.Note{ID: id, Author: "WooCommerce", Text: text, Date: at}
	}
	person := rest.Note{ID: 7, Author: "Alex", Text: "Status geändert.", Date: moved}
	captured := system(6, moved, "Payment successfully captured.")
	translated := rest.Notes{
		{ID: 7, Author: "ووکامرس", Text: "ch_12345678", Date: moved}, {ID: 6, Author: "ووکامرس", Text: rest.HoldNote},
	}
	for name, c := range map[string]struct {
		notes rest.Notes
		want  bool
	}{
		"PayPal":                  {rest.Notes{system(7, moved, "Email sent."), captured}, true},
		"another language":        {rest.Notes{system(6, moved, "Zahlung über Karte (ch_12345678).")}, true},
		"a translated author":     {translated, true},
		"after a person's remark": {rest.Notes{system(8, moved, "Payment complete."), person}, true},
		"before a person's move":  {rest.Notes{person, system(6, moved, "Payment complete.")}, false},
		"before the hold":         {rest.Notes{system(5, moved, "Payment complete.")}, false},
		"long before the move":    {rest.Notes{system(6, earlier, "Payment complete.")}, false},
		"an app":                  {rest.Notes{system(6, moved, "Order status changed.")}, false},
	} {
		if got := c.notes.ShowGatewayMoved(order); got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}
