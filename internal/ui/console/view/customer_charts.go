package view

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/chart"
)

const startingScore = 50

// scoreWaterfall has the gains first and then the losses, each from the largest down.
func scoreWaterfall(c *api.Profile) chart.Waterfall {
	waterfall := chart.Waterfall{
		Start:  chart.Step{Label: "Everybody starts at", Tone: "neutral", Points: startingScore},
		Result: chart.Step{Label: "Trust score", Note: label(c.ComputedSegment), Tone: segmentTone(c.ComputedSegment), Points: c.ComputedScore},
	}
	signals, total := slices.Clone(c.Signals), startingScore
	slices.SortStableFunc(signals, func(a, b api.Signal) int {
		return pick(a.Points < 0 && b.Points < 0, a.Points-b.Points, b.Points-a.Points)
	})
	for _, signal := range signals {
		total += signal.Points
		note := label(signal.Code)
		if signal.Arithmetic != "" {
			note += ". " + signal.Arithmetic
		}
		step := chart.Step{Label: signal.Reason, Note: note, Tone: pointsTone(signal.Points), Points: signal.Points}
		waterfall.Steps = append(waterfall.Steps, step)
	}
	if total != c.ComputedScore {
		waterfall.Result.Note += fmt.Sprintf(". The sum is %s, and a score stays within 0 to 100", pick(total < 0, signed(total), count(total)))
	}
	if c.Allowlisted {
		waterfall.Result.Label = "Score without the allowlist"
	}
	return waterfall
}

func history(ctx context.Context, title, tone string, format chart.Format) chart.History {
	return chart.History{Title: title, Tone: tone, Format: format, Until: frameOf(ctx).Now, Date: func(at time.Time) string { return date(ctx, at) }}
}

func scoreHistory(ctx context.Context, c *api.Profile) chart.History {
	h := history(ctx, "Trust score", "accent", rounded)
	// A page that is cut short does not reach back to the start.
	if first := c.Stats.FirstSeenAt; first != nil && !c.ScoreHistory.PageInfo.HasNextPage {
		h.Points = append(h.Points, chart.Point{At: *first, Value: startingScore, Note: "First order"})
	}
	for _, change := range slices.Backward(c.ScoreHistory.Nodes) {
		h.Points = append(h.Points, chart.Point{At: change.At, Value: float64(change.Score), Note: "Cause: " + label(change.Cause)})
	}
	return h
}

func returnRateHistory(ctx context.Context, c *api.Profile) chart.History {
	h := history(ctx, "Return rate", "risk", func(percent float64) string { return rounded(percent) + "%" })
	for _, month := range c.ReturnRateHistory {
		if start, err := time.ParseInLocation("2006-01", month.Month, frameOf(ctx).Zone); err == nil {
			note := outOf(month.RefundedOrders, month.Orders) + " orders of this month came back"
			h.Points = append(h.Points, chart.Point{At: start, Value: month.CumulativeReturnRate, Note: note})
		}
	}
	h.Date = func(at time.Time) string { return local(ctx, at, "Jan 2006") }
	return h
}
