package ingest

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	productLifetime = time.Minute
	mostProducts    = 100_000
	// A checkout waits this long for a product that has never been read, and not at all for a while after a failure.
	longestWaitForProducts = 500 * time.Millisecond
	pauseAfterFailure      = 5 * time.Second
	longestProductQuery    = 5 * time.Second
	mostProductQueries     = 200
)

var errShopIsSlow = errors.New("its database did not answer in time")

// Catalogue gives checkouts the shop's products, mostly from memory.
type Catalogue struct {
	syncer *Syncer

	mu         sync.Mutex
	products   map[int64]datedProduct
	categories map[int64]models.Category // replaced, and never changed
	queries    int
	failure    error
	failedAt   time.Time
}

type datedProduct struct {
	woo.Product
	at time.Time
}

func NewCatalogue(syncer *Syncer) *Catalogue {
	return &Catalogue{syncer: syncer, products: map[int64]datedProduct{}}
}

// Products returns some products and variations. A stale entry is returned as it is, and refreshed in the background.
func (c *Catalogue) Products(ctx context.Context, ids []int64) (map[int64]woo.Product, error) {
	products, due, complete := c.cached(ids)
	if len(due) == 0 {
		return products, nil
	}
	done := make(chan error, 1)
	if err := c.begin(); err != nil {
		done <- err
	} else {
		go func() { done <- c.read(context.WithoutCancel(ctx), due) }()
	}
	if complete {
		return products, nil
	}
	select {
	case err := <-done:
		if err != nil {
			return nil, err
		}
	case <-time.After(longestWaitForProducts):
		c.fail(errShopIsSlow)
		return nil, errShopIsSlow
	}
	products, _, _ = c.cached(ids)
	return products, nil
}

// Categories returns the categories of all products read so far. The database gets a new one only with the next order.
func (c *Catalogue) Categories() map[int64]models.Category {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.categories
}

// cached returns the cached products, the ids that need reading, and whether every id was in the cache.
func (c *Catalogue) cached(ids []int64) (products map[int64]woo.Product, due []int64, complete bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.syncer.ledger.Now()
	products, complete = make(map[int64]woo.Product, len(ids)), true
	for _, id := range ids {
		product, known := c.products[id]
		switch {
		case id == 0:
		case !known:
			due, complete = append(due, id), false
		case now.Sub(product.at).Abs() >= productLifetime:
			due, c.products[id] = append(due, id), datedProduct{product.Product, now} // so that it is asked for once
		}
		products[id] = product.Product
	}
	return products, due, complete
}

func (c *Catalogue) begin() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.failure != nil && c.syncer.ledger.Now().Sub(c.failedAt).Abs() < pauseAfterFailure:
		return c.failure
	case c.queries >= mostProductQueries:
		return errShopIsSlow
	}
	c.queries++
	return nil
}

func (c *Catalogue) fail(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.failure, c.failedAt = err, c.syncer.ledger.Now()
}

func (c *Catalogue) read(ctx context.Context, ids []int64) error {
	ctx, cancel := context.WithTimeout(ctx, longestProductQuery)
	defer cancel()
	fresh, err := c.query(ctx, ids)
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.syncer.ledger.Now()
	c.queries--
	c.failure, c.failedAt = err, now
	if err != nil {
		return err
	}
	if len(c.products) >= mostProducts {
		clear(c.products)
	}
	for _, id := range ids {
		c.products[id] = datedProduct{fresh[id], now}
	}
	return nil
}

// query hides the shop's own error, which names the server, since every role can read the rules' logs. Polls log it.
func (c *Catalogue) query(ctx context.Context, ids []int64) (map[int64]woo.Product, error) {
	unreadable := errors.New("its database cannot be read")
	if c.syncer.shop == nil {
		return nil, unreadable
	}
	reader, err := c.syncer.shop.Inspect(ctx)
	if err != nil {
		return nil, unreadable
	}
	products, err := reader.Products(ctx, ids)
	if err != nil || c.learnCategories(ctx, reader, products) != nil {
		return nil, unreadable
	}
	return products, nil
}

func (c *Catalogue) learnCategories(ctx context.Context, reader *woo.Reader, products map[int64]woo.Product) error {
	if woo.AllWithin(products, c.Categories()) {
		return nil
	}
	shop, err := reader.Describe(ctx)
	if err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.categories = shop.Categories
	return nil
}
