package testkit

import (
	"compress/gzip"
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// SampleTime is when the sample shops have their expected values.
var SampleTime = time.Date(2026, time.December, 1, 0, 0, 0, 0, time.UTC)

// Storages are both of WooCommerce's layouts.
var Storages = []models.Storage{models.StorageHPOS, models.StoragePosts}

// Path gives the place of a file in the repository.
func Path(name string) string {
	return filepath.Join(repository, name)
}

// repository is found from the working directory, since -trimpath hides where the source is.
var repository = func() string {
	folder, _ := os.Getwd()
	for folder != filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			break
		}
		folder = filepath.Dir(folder)
	}
	return folder
}()

// Shop is a shop that a test can write to and Goodfaith can read.
type Shop struct {
	*mockshop.Shop
	Database *Database // nil for a shop in SQLite
	DSN      string    // of a user with only SELECT
	path     string
}

// SampleShop loads the shop that a real WooCommerce wrote, into MySQL.
func SampleShop(t testing.TB, storage models.Storage) *Shop {
	t.Helper()
	db := NewDatabase(t)
	return &Shop{Shop: LoadSample(t, db, storage), Database: db, DSN: db.Reader(t, "*").FormatDSN()}
}

// LoadSample puts a sample shop's tables into a database.
func LoadSample(t testing.TB, db *Database, storage models.Storage) *mockshop.Shop {
	t.Helper()
	statements, prefix := sampleDump(t, storage)
	db.Run(t, statements)
	return &mockshop.Shop{DB: db.DB, Prefix: prefix, Storage: storage}
}

func sampleDump(t testing.TB, storage models.Storage) (statements, prefix string) {
	t.Helper()
	name, prefix := "sample-hpos.sql.gz", "wp_"
	if storage == models.StoragePosts {
		name, prefix = "sample-legacy.sql.gz", "shop_"
	}
	file, err := os.Open(Path("testdata/" + name))
	Must(t, err)
	defer file.Close()
	unpacked, err := gzip.NewReader(file)
	Must(t, err)
	dump, err := io.ReadAll(unpacked)
	Must(t, err)
	return string(dump), prefix
}

// rowsOfOrders matches the statements that fill the tables which hold nothing but orders and their notes.
var rowsOfOrders = regexp.MustCompile(
	"(?m)^INSERT INTO `[a-z]+_(wc_order|woocommerce_order_item|comment).*\n(\\(.*\n)+")

// EmptyShop is the sample shop's real tables, categories and products, with no orders.
func EmptyShop(t testing.TB, storage models.Storage) *Shop {
	t.Helper()
	return EmptyShopIn(t, NewDatabase(t), storage)
}

// EmptyShopIn is EmptyShop in a given database.
func EmptyShopIn(t testing.TB, db *Database, storage models.Storage) *Shop {
	t.Helper()
	statements, prefix := sampleDump(t, storage)
	db.Run(t, rowsOfOrders.ReplaceAllString(statements, ""))
	tables := &mockshop.Shop{DB: db.DB, Prefix: prefix, Storage: storage}
	shop := &Shop{Shop: tables, Database: db, DSN: db.Reader(t, "*").FormatDSN()}
	shop.Change(t, SampleTime, func(w *mockshop.Writer) {
		w.Exec("DELETE FROM {}posts WHERE post_type LIKE 'shop_order%'")
	})
	return shop
}

// SQLiteShop makes an empty shop that needs no server.
func SQLiteShop(t testing.TB, storage models.Storage) *Shop {
	t.Helper()
	path := filepath.Join(t.TempDir(), "shop.db")
	shop, err := mockshop.CreateSQLite(t.Context(), path, storage)
	Must(t, err)
	t.Cleanup(func() { Must(t, shop.DB.Close()) })
	return &Shop{Shop: shop, path: path}
}

// Change writes to the shop.
func (s *Shop) Change(t T, now time.Time, work func(*mockshop.Writer)) {
	t.Helper()
	Must(t, s.Write(context.Background(), now, work))
}

// Open gives the shop as Goodfaith reads it.
func (s *Shop) Open(t testing.TB) *woo.Shop {
	t.Helper()
	open := func() (*woo.Shop, error) { return woo.Open(s.DSN, "") }
	if s.path != "" {
		open = func() (*woo.Shop, error) { return woo.OpenSQLite(s.path) }
	}
	shop, err := open()
	Must(t, err)
	t.Cleanup(func() { Must(t, shop.Close()) })
	return shop
}

// Order is one unit at 100.00, for a shopper who shares nothing with any other.
func Order(email string) mockshop.Order {
	return mockshop.Order{
		Shopper: mockshop.Shopper{Email: email, FirstName: "Pat", LastName: "Doe"},
		Lines:   []mockshop.Line{{Name: "Widget", Quantity: 1, Cents: 100_00}},
	}
}

// PlaceMany writes an order several times.
func PlaceMany(w *mockshop.Writer, count int, order mockshop.Order) (placed []*mockshop.Order) {
	for range count {
		placed = append(placed, w.Place(order))
	}
	return placed
}
