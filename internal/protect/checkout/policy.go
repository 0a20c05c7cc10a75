package checkout

import (
	"net/netip"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Another replica's change of settings or freeze takes at most this long to apply here.
const policyLifetime = time.Second

// policy is all that a decision needs that is the same for every shopper.
type policy struct {
	settings      models.Settings
	scorer        *engine.Scorer
	progress      store.Progress
	freeze        *models.Freeze
	overrides     map[models.Fingerprint]*models.DeviceOverride
	sharedRanges  []netip.Prefix
	passes        []models.Pass
	oncePerPerson map[string]bool
	number        int64 // of its load
	loadedAt      time.Time
	outdated      <-chan struct{}
}

// changedHere reports whether this replica has committed anything since the policy was loaded.
func (p *policy) changedHere() bool {
	select {
	case <-p.outdated:
		return true
	default:
		return false
	}
}

// currentPolicy lets one checkout at a time load the policy, or a server that had fallen behind would have the more to
// do. The others wait for it after a change here, and go on with the old one if that has only aged.
func (g *Gate) currentPolicy(view store.View, now time.Time) (*policy, error) {
	loadsBefore := g.policyLoads.Load()
	p := g.policy.Load()
	switch {
	case p == nil || p.changedHere():
		g.loadingPolicy.Lock()
	case now.Sub(p.loadedAt) < policyLifetime || !g.loadingPolicy.TryLock():
		return p, nil
	}
	defer g.loadingPolicy.Unlock()
	if latest := g.policy.Load(); latest != p && (latest.number > loadsBefore || !latest.changedHere()) {
		return latest, nil
	}
	p = &policy{number: g.policyLoads.Add(1), loadedAt: now, outdated: g.Ledger.Committed.Next()}
	if err := p.load(view); err != nil {
		return nil, err
	}
	g.policy.Store(p)
	return p, nil
}

func (p *policy) load(view store.View) error {
	progress, err := view.Progress()
	if err != nil {
		return err
	}
	p.progress, p.freeze = progress, progress.Freeze

	overrides, err := view.DeviceOverrides()
	if err != nil {
		return err
	}
	p.overrides = make(map[models.Fingerprint]*models.DeviceOverride, len(overrides))
	for _, override := range overrides {
		p.overrides[override.Device] = override
	}

	p.passes, err = view.Waivers()
	if err != nil {
		return err
	}
	p.scorer, err = ledger.Scorer(view)
	if err != nil {
		return err
	}
	p.settings = p.scorer.Settings()
	p.sharedRanges = woo.SharedRanges(p.settings)
	p.oncePerPerson = map[string]bool{}
	for _, code := range p.settings.Coupons.OncePerPerson() {
		p.oncePerPerson[code] = true
	}
	return nil
}
