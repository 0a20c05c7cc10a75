package ledger

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/models"
)

// The released package automation has Change and Ledger in its signatures, so a program can refer to these methods
// without naming the types. They are kept only so that such a program still compiles. Goodfaith does not call them.

func (c *Change) PutImportNorms(n *ImportBaselines) error { return c.PutImportBaselines(n) }

func (c *Change) SetTainted(device models.Fingerprint, flagged bool, by models.Actor, reason string) error {
	return c.SetDeviceFlagged(device, flagged, by, reason)
}

func (l *Ledger) FinishPass(ctx context.Context) error { return l.FinishRescore(ctx) }

func (l *Ledger) KeepNorms(ctx context.Context, busy func() bool) error {
	return l.MaintainBaselines(ctx, busy)
}

func (l *Ledger) NewImportNorms(ctx context.Context, after int64) (*ImportBaselines, error) {
	return l.NewImportBaselines(ctx, after)
}

func (l *Ledger) RenewNorms(ctx context.Context) error { return l.RenewBaselines(ctx) }
