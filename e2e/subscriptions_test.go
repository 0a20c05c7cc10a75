package e2e

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/coder/websocket"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

// subscribe opens a stream of Server-Sent Events, and gives its messages until it ends.
func subscribe(t *testing.T, client kit.Client, query string) <-chan kit.Value {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, client.URL+"/graphql?query="+url.QueryEscape(query), nil)
	kit.Must(t, err)
	request.Header = http.Header{"Accept": {"text/event-stream"}, "Authorization": {"Bearer " + client.Key}}
	response, err := http.DefaultTransport.RoundTrip(request) //nolint:bodyclose // the reader below closes it
	kit.Must(t, err)
	messages := make(chan kit.Value, 1000)
	go func() {
		defer close(messages)
		defer response.Body.Close()
		for lines := bufio.NewScanner(response.Body); lines.Scan(); {
			var message kit.Value
			if data, isData := strings.CutPrefix(lines.Text(), "data: "); isData && json.Unmarshal([]byte(data), &message.Raw) == nil {
				messages <- message
			}
		}
	}()
	return messages
}

func TestSubscriptionsOnAnotherReplica(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.MySQLState, kit.Orders(2, kit.Order(pat)))
	viewer := kit.StartOn(t, g.Shop, g.State, g.Clock).As("VIEWER")
	scores := subscribe(t, viewer, `subscription { scoreChanged { customer { email } scoreChange { score } } }`)
	holds := subscribe(t, viewer, `subscription { holdChanged { hold { reason } } }`)
	firings := subscribe(t, viewer, `subscription { ruleFired { rule { name } evaluation { outcome } } }`)
	g.AddRule("SCORE_CHANGED", "true", `actions: [{hold: {reason: "Look"}}]`)
	g.Sync(kit.Orders(1, kit.Order(pat)), kit.Orders(1, kit.OrderIn("processing", pat)))

	kit.Receive(t, scores).Get("data.scoreChanged").Is(t, `{"customer": {"email": "pat@example.com"}, "scoreChange": {"score": 55}}`)
	kit.Receive(t, holds).Get("data.holdChanged.hold.reason").Is(t, `"Look"`)
	kit.Receive(t, firings).Get("data.ruleFired").Is(t, `{"rule": {"name": "Test"}, "evaluation": {"outcome": "FIRED"}}`)

	g.Do(`mutation($id: ID!) { revokeApiKey(id: $id) { id } }`, "id", viewer.Do(`{ me { id } }`).Get("me.id").Raw)
	g.Sync(kit.Orders(2, kit.Order(pat)))
	kit.Receive(t, scores).Is(t, `null`) // the stream has ended
	kit.Receive(t, subscribe(t, g.As("CHECKOUT"), `subscription { scoreChanged { at } }`)).Get("errors.0.extensions.code").Is(t, `"FORBIDDEN"`)
}

func TestWebSocketsFollowKeysAndRoles(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(2, kit.Order(pat)))
	connect := func(key string) func(send string) string {
		socket, _, err := websocket.Dial(t.Context(), g.URL+"/graphql", &websocket.DialOptions{Subprotocols: []string{"graphql-transport-ws"}}) //nolint:bodyclose // the library does
		kit.Must(t, err)
		t.Cleanup(func() { _ = socket.CloseNow() })
		kit.Must(t, socket.Write(t.Context(), websocket.MessageText, []byte(`{"type": "connection_init", "payload": {"Authorization": "Bearer `+key+`"}}`)))
		return func(send string) string {
			if send != "" {
				kit.Must(t, socket.Write(t.Context(), websocket.MessageText, []byte(send)))
			}
			_, answer, err := socket.Read(t.Context())
			return fmt.Sprint(string(answer), err)
		}
	}
	kit.Lacks(t, connect("wrong")(""), "connection_ack")
	exchange := connect(g.As("VIEWER").Key)
	kit.Contains(t, exchange(""), "connection_ack")
	kit.Contains(t, exchange(`{"type": "subscribe", "id": "1", "payload": {"query": "mutation { sync { orders } }"}}`), "FORBIDDEN")
	kit.Equal(t, g.HTTP("GET", "/graphql", nil, "Upgrade", "websocket", "Origin", "https://elsewhere.example").Status, http.StatusForbidden)
}
