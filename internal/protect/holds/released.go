package holds

import "context"

// The released package automation has Queue in its signatures, so a program can refer to these methods without naming
// the type. They are kept only so that such a program still compiles. Goodfaith does not call them.

func (q *Queue) Chase(ctx context.Context) error { return q.SendReminders(ctx) }

func (q *Queue) Patrol(ctx context.Context) error { return q.RefreshHeldOrders(ctx) }
