package bench

import (
	"database/sql"
	"fmt"
	"net"
	"os"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// importShop runs `goodfaith sync`, and gives its time and peak memory.
func importShop(b *testing.B, binary, dsn string, state app.StateConfig) (seconds, megabytes float64) {
	b.Helper()
	command := kit.Command(binary, append([]string{"sync", "--shop-dsn", dsn}, kit.StateFlags(state)...)...)
	took := timed(func() {
		if output, err := command.CombinedOutput(); err != nil {
			b.Fatalf("%v\n%s", err, output)
		}
	})
	return took.Seconds(), float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
}

func openShop(b *testing.B, dsn string) *mockshop.Shop {
	b.Helper()
	shop, err := woo.Open(dsn, "")
	kit.Must(b, err)
	defer shop.Close()
	reader, err := shop.Inspect(b.Context())
	kit.Must(b, err)
	db, err := sql.Open("mysql", dsn)
	kit.Must(b, err)
	b.Cleanup(func() { _ = db.Close() })
	return &mockshop.Shop{DB: db, Prefix: reader.Options().TablePrefix, Storage: reader.Options().Storage}
}

// rawRead times the mariadb client reading all order, item and meta rows, at the better of two tries.
func rawRead(b *testing.B, dsn string) (seconds float64) {
	b.Helper()
	shop, query := openShop(b, dsn), ""
	tables := []string{"posts", "postmeta"}
	if shop.Storage == models.StorageHPOS {
		tables = []string{"wc_orders", "wc_orders_meta", "wc_order_addresses", "wc_order_operational_data"}
	}
	for _, table := range append(tables, "woocommerce_order_items", "woocommerce_order_itemmeta") {
		query += "SELECT * FROM " + shop.Prefix + table + ";"
	}
	config, err := mysql.ParseDSN(dsn)
	kit.Must(b, err)
	where := []string{"--socket=" + config.Addr}
	if host, port, err := net.SplitHostPort(config.Addr); err == nil {
		where = []string{"--host=" + host, "--port=" + port}
	}
	read := func() {
		client := kit.Command("mariadb", append(where, "-q", "--user="+config.User, "-e", query, config.DBName)...)
		client.Env = append(os.Environ(), "MYSQL_PWD="+config.Passwd)
		kit.Must(b, client.Run())
	}
	return min(timed(read), timed(read)).Seconds()
}

func BenchmarkImport(b *testing.B) {
	dsn, binary := shopDSN(b), kit.Build(b)
	raw := rawRead(b, dsn)
	for _, kind := range []kit.StateKind{kit.SQLiteState, kit.MySQLState} {
		b.Run(string(kind), func(b *testing.B) {
			seconds, megabytes := importShop(b, binary, dsn, kit.NewState(b, kind))
			report(b, "s", seconds, "raw-read-s", raw, "x-raw-read", seconds/raw, "MB", megabytes)
		})
	}
}

// BenchmarkIdlePoll times whole polls from the client, which is more than the shop's server spends on them.
func BenchmarkIdlePoll(b *testing.B) {
	dsn := shopDSN(b)
	shop, err := woo.Open(dsn, "")
	kit.Must(b, err)
	defer shop.Close()
	poll, times := kit.IdlePoller(b, shop, time.Now()), make([]time.Duration, 500)
	rows := kit.RowsRead(b, openShop(b, dsn).DB, func() {
		for i := range times {
			times[i] = timed(poll)
		}
	})
	report(b, "p50-ms", percentile(times, 0.5), "max-ms", percentile(times, 1), "rows", float64(rows/len(times)))
}

// BenchmarkCrowds needs no shop: it makes ones in which everything is piled on one customer, address or IP.
func BenchmarkCrowds(b *testing.B) {
	binary := kit.Build(b)
	for name, email := range map[string]string{"OneCustomer": "p%.0s@example.com", "OneAddressAndIP": "p%s@example.com"} {
		shop := kit.EmptyShop(b, models.StorageHPOS)
		for _, size := range []int{10_000, 20_000} {
			shop.Change(b, time.Now(), func(w *mockshop.Writer) {
				for i := size - 10_000; i < size; i++ {
					order := kit.Order(fmt.Sprintf(email, strconv.Itoa(i)))
					order.Billing, order.IP, order.UserAgent = mockshop.Address{Line1: "1 Elm St", Postcode: "78701", Country: "US"}, "203.0.113.1", "Firefox"
					w.Now = time.Now().Add(-time.Duration(i) * time.Minute)
					w.Place(order)
				}
			})
			b.Run(fmt.Sprint(name, "/", size), func(b *testing.B) {
				seconds, megabytes := importShop(b, binary, shop.DSN, kit.NewState(b, kit.SQLiteState))
				report(b, "s", seconds, "MB", megabytes)
			})
		}
	}
}
