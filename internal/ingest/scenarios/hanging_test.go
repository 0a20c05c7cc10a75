package scenarios_test

import (
	"context"
	"net"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
)

func TestAPollThatHangsShowsInTheStatus(t *testing.T) {
	t.Parallel()
	healthy := kit.StartSmall(t, kit.SQLiteState, kit.Shoppers(1))
	watch := func(g *kit.Instance, seconds int, readable bool) {
		t.Helper()
		for range seconds {
			kit.Must(t, runJob(g, "watch the poll"))
		}
		kit.Equal(t, g.Do(`{ status { shopReadable } }`).Get("status.shopReadable").True(), readable)
	}
	watch(healthy, 20, true)

	silent := kit.Checked(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))(t)
	defer silent.Close()
	shop := kit.Checked(woo.Open("reader:secret@tcp("+silent.Addr().String()+")/shop", "wp_"))(t)
	defer shop.Close()
	g := kit.StartOn(t, healthy.Shop, healthy.State, healthy.Clock, func(config *app.Config) { config.Shop = shop })
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ended := make(chan error)
	go func() { ended <- g.Syncer.Sync(ctx, false) }()
	connection := kit.Checked(silent.Accept())(t)
	defer connection.Close()

	watch(g, 9, true)
	watch(g, 1, false)
	kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "cannot be read", "has not answered for 10 seconds")
	cancel()
	_ = kit.Receive(t, ended)
	healthy.Sync()
	watch(healthy, 1, true)
}
