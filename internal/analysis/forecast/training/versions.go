// Package training trains the shop's return forecast, keeps each version of it, and answers from the right one.
//
// No forecast is stored. An order's is worked out from the version that was in force when it was placed, so every
// replica, a rule and a backtest all get the same one.
package training

import (
	"fmt"
	"sort"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The latest version has a document of its own, since it is all that a checkout reads.
const (
	latestDocument   = "forecast"
	versionsDocument = "forecast_versions"
	modelPrefix      = "forecast_model_"
	modelsCached     = 16
)

// decoded caches models, so that a checkout need not decode one. A key's model never changes.
var decoded, _ = lru.New[string, *forecast.Model](modelsCached)

// Version names one stored model.
type Version struct {
	Number int `cbor:"1,keyasint"`
	// From is when it came into force. It has seen no order of that moment or later.
	From time.Time `cbor:"2,keyasint"`
	// Key is random, so that a cached model is never taken for another, even after a restore.
	Key string `cbor:"3,keyasint"`
	// Reconstructed is set if it was trained later, on the shop as it stood at From.
	Reconstructed bool `cbor:"4,keyasint,omitempty"`
	// These are the version of the settings and the number of stored orders at the training.
	Settings int64 `cbor:"5,keyasint,omitempty"`
	Orders   int   `cbor:"6,keyasint,omitempty"`
}

// Versions reads the versions for one request, transaction or backtest. It is safe for concurrent use.
type Versions struct {
	view     store.View
	latest   func() (Version, error)
	versions func() ([]Version, error) // oldest first
	models   sync.Map
}

// NewVersions reads nothing until a version is asked for.
func NewVersions(view store.View) *Versions {
	return &Versions{
		view:   view,
		latest: sync.OnceValues(func() (Version, error) { return store.Document[Version](view, latestDocument) }),
		versions: sync.OnceValues(func() ([]Version, error) {
			return store.Document[[]Version](view, versionsDocument)
		}),
	}
}

// Latest gives the newest version, or one with the number 0 if there is none.
func (s *Versions) Latest() (Version, error) { return s.latest() }

// Since is the moment from which orders have a forecast, or zero if none has.
func (s *Versions) Since() (time.Time, error) {
	versions, err := s.versions()
	if len(versions) == 0 {
		return time.Time{}, err
	}
	return versions[0].From, err
}

func (s *Versions) versionFor(order *models.Order) (Version, error) {
	latest, err := s.latest()
	// An order that is not stored is new to every version, whatever a replica's clock says.
	if err != nil || order.ID == 0 || !order.CreatedAt.Before(latest.From) {
		return latest, err
	}
	versions, err := s.versions()
	next := sort.Search(len(versions), func(i int) bool { return versions[i].From.After(order.CreatedAt) })
	if next == 0 {
		return Version{}, err
	}
	return versions[next-1], err
}

func (s *Versions) Model(version Version) (*forecast.Model, error) {
	held, _ := s.models.Load(version.Key)
	model, _ := held.(*forecast.Model)
	if model != nil {
		return model, nil
	}
	model, _ = decoded.Get(version.Key)
	if model == nil {
		stored, err := store.Document[*forecast.Model](s.view, modelPrefix+version.Key)
		if err != nil {
			return nil, fmt.Errorf("load version %d of the return forecast: %w", version.Number, err)
		}
		if stored == nil {
			return nil, fmt.Errorf("version %d of the return forecast is missing from the state", version.Number)
		}
		model = stored
		decoded.Add(version.Key, model)
	}
	s.models.Store(version.Key, model)
	return model, nil
}

// Forecast is a forecast with the version that made it.
type Forecast struct {
	*forecast.Forecast
	Version Version
}

// Forecast judges an order, stored or not, as of its creation. It gives nil if no version was in force then, and
// for a part of a split purchase.
func (s *Versions) Forecast(scorer *engine.Scorer, order *models.Order) (*Forecast, error) {
	return s.ForecastAmong(scorer, order, func() ([]*models.Order, error) {
		return s.view.LatestOrdersOf(order.CustomerID, order.CreatedAt, forecast.RecentOrders+1)
	})
}

// ForecastBasket judges an order that is about to be placed, by the latest version.
func (s *Versions) ForecastBasket(scorer *engine.Scorer, order *models.Order) (*Forecast, error) {
	unstored := *order
	unstored.ID = 0 // a checkout may have a draft's
	return s.Forecast(scorer, &unstored)
}

// ForecastAmong is Forecast for a caller who has its own way to the customer's orders.
func (s *Versions) ForecastAmong(
	scorer *engine.Scorer, order *models.Order, ordersOfCustomer func() ([]*models.Order, error),
) (*Forecast, error) {
	version, err := s.versionFor(order)
	if err != nil || version.Number == 0 || order.PartOf != 0 {
		return nil, err
	}
	model, err := s.Model(version)
	if err != nil {
		return nil, err
	}
	var others []*models.Order
	if model.Learned() && order.CustomerID != "" {
		others, err = ordersOfCustomer()
	}
	return &Forecast{model.Forecast(scorer, order, others), version}, err
}
