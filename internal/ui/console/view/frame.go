// Package view holds the console's templates, and the wording of numbers, times and names in them.
package view

//go:generate go tool templ generate -log-level error

import (
	"context"
	"net/url"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

// Frame is what every page knows: who is signed in, to which shop, and where they are.
type Frame struct {
	*api.FrameResponse
	Address  *url.URL
	Now      time.Time
	Zone     *time.Location
	ShopName string
	Currency string
	Notice   string // what the last action did
}

// NewFrame falls back on UTC and bare numbers until the shop has been read.
func NewFrame(answer *api.FrameResponse, address *url.URL, now time.Time) *Frame {
	frame := &Frame{FrameResponse: answer, Address: address, Now: now, Zone: time.UTC}
	if shop := answer.Status.Shop; shop != nil {
		frame.Zone, frame.ShopName, frame.Currency = zoneNamed(shop.TimeZone), shop.Name, shop.Currency
	}
	return frame
}

func zoneNamed(name string) *time.Location {
	if at, err := time.Parse("-07:00", name); err == nil {
		_, offset := at.Zone()
		return time.FixedZone(name, offset)
	}
	if zone, err := time.LoadLocation(name); err == nil {
		return zone
	}
	return time.UTC
}

type frameKey struct{}

// WithFrame gives the context to render pages under.
func WithFrame(ctx context.Context, frame *Frame) context.Context {
	return context.WithValue(ctx, frameKey{}, frame)
}

// frameOf gives nil before sign-in.
func frameOf(ctx context.Context) *Frame {
	frame, _ := ctx.Value(frameKey{}).(*Frame)
	return frame
}

func isAdmin(ctx context.Context) bool { return frameOf(ctx).Me.Role == api.RoleAdmin }

func canReview(ctx context.Context) bool {
	return isAdmin(ctx) || frameOf(ctx).Me.Role == api.RoleReviewer
}

func isPerson(ctx context.Context) bool { return strings.HasPrefix(frameOf(ctx).Me.Id, "wordpress:") }
