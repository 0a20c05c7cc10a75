package view

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/chart"
)

const (
	headlineDays = 30
	weeksShown   = 26
)

func total(days []api.OverviewActivityDayActivity) (sum api.Activity) {
	for _, day := range days {
		sum.Orders += day.Activity.Orders
		sum.OrderValue = sum.OrderValue.Add(day.Activity.OrderValue)
		sum.RefundValue = sum.RefundValue.Add(day.Activity.RefundValue)
	}
	return sum
}

// lastDays sums the latest 30 days, or those some periods before them.
func lastDays(days []api.OverviewActivityDayActivity, periodsBack int) api.Activity {
	end := max(len(days)-periodsBack*headlineDays, 0)
	return total(days[max(end-headlineDays, 0):end])
}

func compared(now, before decimal.Decimal) string {
	if !before.IsPositive() {
		return "None in the 30 days before"
	}
	change := now.Sub(before).Div(before).InexactFloat64() * 100
	return pick(change < 0, "↓ "+rounded(-change), "↑ "+rounded(change)) + "% on the 30 days before"
}

// relabel rewrites a day or month that the API gives as text, already in the shop's time zone.
func relabel(text, from, to string) string {
	at, err := time.Parse(from, text)
	if err != nil {
		return text
	}
	return at.Format(to)
}

func monthLabel(month string) string { return relabel(month, "2006-01", "Jan ’06") }

func refundsByWeek(ctx context.Context, days []api.OverviewActivityDayActivity) chart.Bars {
	bars := chart.Bars{
		Title: "Refunds by week", Series: []chart.Series{{Name: "Refunded", Tone: "accent"}}, Tick: short,
		Format: func(value float64) string { return money(ctx, decimal.NewFromFloat(value)) },
	}
	for week := range slices.Chunk(days, 7) {
		bars.Columns = append(bars.Columns, chart.Column{
			Label:  relabel(week[0].Date, time.DateOnly, "2 Jan"),
			Values: []float64{total(week).RefundValue.InexactFloat64()},
		})
	}
	return bars
}

func lowSegmentsByWeek(ctx context.Context, trend []api.OverviewTrendTrendPoint) chart.Bars {
	low := []api.Segment{api.SegmentCritical, api.SegmentRisk, api.SegmentCaution}
	bars := chart.Bars{Title: "Customers below Normal, by week", Format: rounded, Tick: short}
	for _, segment := range low {
		bars.Series = append(bars.Series, chart.Series{Name: label(segment), Tone: segmentTone(segment)})
	}
	for _, point := range trend[max(len(trend)-weeksShown, 0):] {
		column := chart.Column{Label: local(ctx, point.At, "2 Jan"), Values: make([]float64, len(low))}
		for _, size := range point.Segments {
			if i := slices.Index(low, size.Segment); i >= 0 {
				column.Values[i] = float64(size.CustomerCount)
			}
		}
		bars.Columns = append(bars.Columns, column)
	}
	return bars
}

func averageScore(trend []api.OverviewTrendTrendPoint) string {
	if len(trend) < weeksShown || trend[len(trend)-1].AverageScore == 0 {
		return ""
	}
	text := "Average score " + rounded(trend[len(trend)-1].AverageScore)
	if then := trend[len(trend)-weeksShown].AverageScore; then > 0 {
		text += ", and " + rounded(then) + " half a year ago"
	}
	return text
}

func ratioByMonth(ratios api.Ratios) chart.Bars {
	limits := ratios.Settings.Disputes
	bars := chart.Bars{
		Title: "Dispute ratio by month", Series: []chart.Series{{Name: "Dispute ratio", Tone: "info"}}, Step: 0.1,
		Format: ratio, Tick: rate,
		Limits: []chart.Limit{{Name: "Warning", Tone: "warn", Value: limits.WarningRatio},
			{Name: "Critical", Tone: "bad", Value: limits.CriticalRatio}},
	}
	for _, month := range slices.Backward(ratios.DisputeRatios) {
		bars.Columns = append(bars.Columns,
			chart.Column{Label: monthLabel(month.Month), Values: []float64{month.Ratio}})
	}
	return bars
}

const startingScore = 50

// scoreWaterfall has the gains first and then the losses, each from the largest down.
func scoreWaterfall(c *api.Profile) chart.Waterfall {
	waterfall := chart.Waterfall{
		Start: chart.Step{Label: "Everybody starts at", Tone: "neutral", Points: startingScore},
		Result: chart.Step{Label: "Trust score", Note: label(c.ComputedSegment), Tone: segmentTone(c.ComputedSegment),
			Points: c.ComputedScore},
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
		waterfall.Result.Note += fmt.Sprintf(". The sum is %s, and a score stays within 0 to 100",
			pick(total < 0, signed(total), count(total)))
	}
	if c.Allowlisted {
		waterfall.Result.Label = "Score without the allowlist"
	}
	return waterfall
}

func history(ctx context.Context, title, tone string, format chart.Format) chart.History {
	return chart.History{
		Title: title, Tone: tone, Format: format, Until: frameOf(ctx).Now,
		Date: func(at time.Time) string { return date(ctx, at) },
	}
}

func scoreHistory(ctx context.Context, c *api.Profile) chart.History {
	h := history(ctx, "Trust score", "accent", rounded)
	// A page that is cut short does not reach back to the start.
	if first := c.Stats.FirstSeenAt; first != nil && !c.ScoreHistory.PageInfo.HasNextPage {
		h.Points = append(h.Points, chart.Point{At: *first, Value: startingScore, Note: "First order"})
	}
	for _, change := range slices.Backward(c.ScoreHistory.Nodes) {
		h.Points = append(h.Points,
			chart.Point{At: change.At, Value: float64(change.Score), Note: "Cause: " + label(change.Cause)})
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

func tenthName(position int) string {
	switch position {
	case 0:
		return "Safest"
	case 9:
		return "Riskiest"
	}
	return fmt.Sprint(position + 1)
}

func tenthsChart(tenths []api.Tenth) chart.Bars {
	bars := chart.Bars{
		Title:      "Orders that came back, as forecast and as it turned out, by tenths",
		Series:     []chart.Series{{Name: "Forecast", Tone: "neutral"}, {Name: "Came back", Tone: "accent"}},
		SideBySide: true,
		Format:     rate,
	}
	for i, tenth := range tenths {
		column := chart.Column{Label: tenthName(i), Values: []float64{tenth.Forecast, tenth.Outcome}}
		bars.Columns = append(bars.Columns, column)
	}
	return bars
}

func describeForecastReason(points int, reason string) string {
	if points == 0 {
		return reason
	}
	return fmt.Sprintf("%s (%+d points)", reason, points)
}
